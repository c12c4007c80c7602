import type { Place } from '../core/place.js'
import type { Visit } from '../core/scope.js'
import type { Field } from '../fields/field.js'
import type { FieldContext } from '../fields/types/field-type.js'
import { zoneFor } from '../fields/values/dates.js'
import { withColumnType } from '../records/model.js'
import { choiceLabel } from './labels.js'
import { text } from './translate.js'

/** What a field type is told of one field of a place, for one request. */
export function fieldContext(visit: Visit, place: Place, name: string, field: Field): FieldContext {
  const stored = withColumnType(visit.site.models.get(place.resource), name, field)
  return {
    field,
    name,
    locale: visit.language.tag,
    timeZone: zoneFor(name, stored, visit.timeZone),
    mark: '.',
    t: (key) => text(visit, place, key),
    label: (value) => choiceLabel(visit, place, name, value),
  }
}
