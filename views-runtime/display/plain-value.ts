import type { Place } from '../core/place.js'
import type { Visit } from '../core/visit.js'
import { type Field, type FieldType, isDecimal } from '../fields/field.js'
import { decimalText } from '../fields/values/decimal.js'
import { isDay, isTime, readMoment } from '../fields/values/moments.js'
import { zoneFor } from '../fields/values/time-zones.js'
import { escapeHtml } from '../rendering/html.js'
import { choiceLabel } from '../texts/labels.js'
import { underscore } from '../words/inflector.js'
import { formatsOf } from './formats.js'

/** Numbers that are no amounts, and take no thousands separator. */
const ungrouped = /(^|_)(id|year|zip|postal|postcode|number)(_|$)/

export function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

const time = (written: string, shown: string): string => `<time datetime="${written}">${shown}</time>`

/** Makes the function that writes a field's single values as HTML. One that is not of its type is shown as it is. */
export function plainWriter(
  visit: Visit,
  place: Place,
  name: string,
  field: Field,
): (value: unknown) => string {
  const formats = formatsOf(visit.language)
  const takes = (...types: FieldType[]): boolean => field.type === 'unknown' || types.includes(field.type)
  const [takesBooleans, takesNumbers] = [takes('boolean'), takes('integer', 'number', 'bigint')]
  const holdsDecimals = isDecimal(field)
  let isGrouped: boolean | undefined
  let formatMoment: ((moment: Date) => string) | undefined
  return (value) => {
    if (field.choices || (typeof value === 'boolean' && takesBooleans))
      return escapeHtml(choiceLabel(visit, place, name, value))
    if (holdsDecimals || (takesNumbers && isNumber(value))) {
      isGrouped ??= !ungrouped.test(underscore(name))
      if (isGrouped && Number.isSafeInteger(value)) return formats.number.format((value as number) + 0)
      const decimal = isGrouped && Number.isFinite(Number(value)) && decimalText(String(value))
      return decimal ? formats.number.format(decimal) : escapeHtml(String(value))
    }
    if (typeof value === 'string') {
      if (field.type === 'date' && isDay(value)) return time(value, formats.day(value))
      if (field.type === 'time' && isTime(value))
        return time(value, formats.time.format(new Date(`1970-01-01T${value}Z`)))
    }
    const moment = value instanceof Date ? value : field.type === 'datetime' && readMoment(String(value))
    if (!moment || Number.isNaN(moment.getTime())) return escapeHtml(String(value))
    formatMoment ??=
      field.format === 'local-date-time'
        ? formats.clock.format
        : formats.moment(zoneFor(name, field, visit.timeZone))
    return time(moment.toISOString(), formatMoment(moment))
  }
}
