import { memoize } from '../bounded-cache.js'
import type { Place } from '../core/place.js'
import type { Visit } from '../core/scope.js'
import { keyOf } from '../records/key.js'
import {
  type AssociationDescription,
  holdsMany,
  isChosen,
  isTrashed,
  modelOf,
  readFieldPath,
} from '../records/model.js'
import { isOpen } from '../records/open-fields.js'
import { humanize } from '../words/inflector.js'
import { optionalText, text } from './translate.js'

/** The text `label_<name>`, or else the name in words. A field path, as in `label_author_name`, may go by its parts. */
export function fieldLabel(visit: Visit, place: Place, name: string): string {
  const own = optionalText(visit, place, `label_${name.replaceAll('.', '_')}`)
  if (own !== undefined) return own
  const model = visit.site.models.get(place.resource)
  if (!model) return humanize(name)
  const path = model.searchable.get(name) ?? name
  const { via, end } = readFieldPath(model, path)
  const [first] = via
  if (!first) return humanize(name)
  const head =
    optionalText(visit, place, `label_${first.name}`) ??
    (isChosen(first) ? optionalText(visit, place, `label_${first.foreignKey}`) : undefined) ??
    associationLabel(visit, place, first)
  if (via.length === 1 && (end !== 'column' || !path.includes('.'))) return head
  const inner = visit.site.place(first.target.name, place.context)
  const label = fieldLabel(visit, inner, path.slice(first.name.length + 1))
  return text(visit, place, 'field_path', { owner: head, label, noun: asNoun(label) })
}

/** A list that is named after its resource, as `tags` is, goes by that resource's plural. */
function associationLabel(visit: Visit, { context }: Place, association: AssociationDescription): string {
  const { name, target } = association
  const isNamesake = holdsMany(association) && humanize(name) === humanize(target.name)
  return isNamesake ? resourceNames(visit, visit.site.place(target.name, context)).plural : humanize(name)
}

export interface FieldGroup {
  readonly label: string
  readonly fields: readonly string[]
}

/** The place's groups that have any of these fields. Each is called by the text `group_<name>`, or else its name in words. */
export function groupFields(visit: Visit, place: Place, names: readonly string[]): FieldGroup[] {
  return Object.entries(place.fieldGroups ?? {}).flatMap(([name, listed]) => {
    const fields = listed.filter((field) => names.includes(field))
    if (fields.length === 0) return []
    return { label: optionalText(visit, place, `group_${name}`) ?? humanize(name), fields }
  })
}

/** What one of a field's values is called: the text `choice_<name>_<value>`, or else `for_sale` as `For sale`. */
export function choiceLabel(visit: Visit, place: Place, name: string, value: unknown): string {
  const own = optionalText(visit, place, `choice_${name}_${value}`)
  if (own !== undefined) return own
  if (typeof value === 'boolean') return text(visit, place, `value_${value}`)
  return typeof value === 'string' && /^[a-z][a-z_]*$/.test(value) ? humanize(value) : String(value)
}

/** What a record is called: its own `toString()`, as a model's records have, or its `name`, `title` or `label`. A trashed one is marked. */
export function recordLabel(visit: Visit, record: object): string {
  const name = plainLabel(visit, record)
  if (!isTrashed(record)) return name
  const { site } = visit
  return text(visit, site.place(modelOf(record)?.name ?? '', site.defaultContext), 'name_trashed', { name })
}

function plainLabel({ openFields }: Visit, record: object): string {
  const model = openFields && modelOf(record)
  if (model?.nameSources(record).some((name) => !isOpen(openFields, model, name)))
    return `#${keyOf(record) ?? ''}`
  if (hasOwnText(record)) return String(record)
  const { name, title, label, id } = record as Readonly<Record<string, unknown>>
  return String(name || title || label || `#${id ?? ''}`)
}

export function hasOwnText(value: object): boolean {
  return typeof value.toString === 'function' && value.toString !== Object.prototype.toString
}

/** A label as it is written inside an English sentence. */
export const asNoun: (label: string) => string = memoize((label) =>
  label.replace(/^\p{Lu}(?!\p{Lu})/u, (letter) => letter.toLowerCase()),
)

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

/** A number of a resource's records: "2 albums". */
export function countLabel(visit: Visit, place: Place, count: number): string {
  const { singular, plural } = resourceNames(visit, place)
  const label = count === 1 ? singular : plural
  return text(visit, place, 'records_count', { count, label, noun: asNoun(label) })
}

/** The text `button_<action>`. An action that is a value needs none, and is then called by its name. */
export function actionLabel(visit: Visit, place: Place, action: string): string {
  const key = `button_${action}`
  return place.actions.has(action)
    ? (optionalText(visit, place, key) ?? humanize(action))
    : text(visit, place, key)
}
