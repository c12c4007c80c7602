import type { Place } from '../../../views-runtime/core/place.js'
import type { Visit } from '../../../views-runtime/core/visit.js'
import { columnLabel, nameColumn } from '../../../views-runtime/display/columns.js'
import { type Field, isDecimal, unknownField } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/is-password.js'
import { readTimestamp } from '../../../views-runtime/fields/values/moments.js'
import { toLocalTime, zoneFor } from '../../../views-runtime/fields/values/time-zones.js'
import { isAttachment } from '../../../views-runtime/records/attachment.js'
import { readFieldPath } from '../../../views-runtime/records/field-path.js'
import { associationThrough, modelOf } from '../../../views-runtime/records/model.js'
import { choiceLabel, recordLabel } from '../../../views-runtime/texts/labels.js'
import { text } from '../../../views-runtime/texts/translate.js'
import type { Definition } from '../../models/definition.js'
import { knownFacts } from '../../models/table-facts.js'
import type { Row } from '../../stores/store.js'

export interface CsvColumn {
  readonly header: string
  cell(record: Row): string
}

/** A spreadsheet would run a text that starts like a formula. */
function asText(written: string): string {
  return /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/.test(written) ? `'${written}` : written
}

/** What the table shows in a column, but numbers and moments as a spreadsheet reads them. */
export function csvColumn(visit: Visit, place: Place, definition: Definition, column: string): CsvColumn {
  const label = asText(columnLabel(visit, place, column))
  if (column === nameColumn) return { header: label, cell: (record) => asText(recordLabel(visit, record)) }
  const { via, end, name } = readFieldPath(definition, column)
  const steps = (end === 'column' ? via : via.slice(0, -1)).filter((step) => column.includes(`${step.name}.`))
  const owner = steps.at(-1)?.target ?? definition
  const own = steps.length > 0 ? name : column
  const field: Field = owner.fields.get(own) ?? unknownField
  const chosen = associationThrough(owner, own)
  const ownPlace = steps.length > 0 ? visit.site.place(owner.name, place.context) : place
  const timeZone = zoneFor(own, field, visit.timeZone)
  const isMoment =
    (field.type === 'unknown' ? knownFacts(owner)?.columns.get(own) : field.type) === 'datetime'

  function written(value: unknown): string {
    if (value instanceof Uint8Array) return text(visit, ownPlace, 'value_file')
    if (isAttachment(value)) return value.name
    if (modelOf(Object(value))) return recordLabel(visit, value as object)
    if ((field.items ?? field).choices || typeof value === 'boolean')
      return choiceLabel(visit, ownPlace, own, value)
    const moment = value instanceof Date ? value : isMoment && readTimestamp(String(value))
    if (moment && !Number.isNaN(moment.getTime()))
      return toLocalTime(moment, timeZone)
        .toISOString()
        .replace(/T(.{8}).*/, ' $1')
    if (typeof value !== 'object' || moment) return String(value)
    return JSON.stringify(value, (key, each) =>
      isPassword(key) ? undefined : typeof each === 'bigint' ? String(each) : each,
    )
  }

  function cell(record: Row): string {
    if (isPassword(own, field)) return ''
    const holders = steps.reduce(
      (rows, step) => rows.flatMap((row) => (row[step.name] ?? []) as Row[]),
      [record],
    )
    const values = holders.flatMap((row) => (chosen && owner.peek(row, chosen.name)) ?? row[own] ?? [])
    const joined = values.map(written).join(', ')
    const isNumber =
      values.length === 1 &&
      (typeof values[0] !== 'string' || isDecimal(field)) &&
      /^-?[\d.]+(?:e[+-]?\d+)?$/.test(joined)
    return isNumber ? joined : asText(joined)
  }

  return { header: isMoment && field.format !== 'local-date-time' ? `${label} (${timeZone})` : label, cell }
}
