import type { Place } from '../core/place.js'
import type { Visit } from '../core/visit.js'
import { keyOf } from '../records/key.js'
import { humanize } from '../words/inflector.js'
import { asNoun, recordLabel } from './labels.js'
import { optionalText } from './translate.js'

/** What fills the placeholders of titles and flashes. */
export type ResourceNames = {
  /** `Book`: the text `name_singular`, or else from the resource name. */
  readonly singular: string
  /** `Books`: the text `name_plural`, or else from the resource name. */
  readonly plural: string
  /** `book`: the singular as it is written inside an English sentence. */
  readonly noun: string
  /** What the record is called, or else the singular. */
  readonly name: string
}

export function resourceNames(visit: Visit, place: Place, record?: object): ResourceNames {
  const singular =
    optionalText(visit, place, 'name_singular') ?? humanize(visit.site.inflector.singular(place.resource))
  const name = record ? recordLabel(visit, record) : singular
  return {
    singular,
    plural: optionalText(visit, place, 'name_plural') ?? humanize(place.resource),
    noun: asNoun(singular),
    name: record && name[0] === '#' && name === `#${keyOf(record) ?? ''}` ? `${singular} ${name}` : name,
  }
}
