import type { Field } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { isSubmitted } from '../../../views-runtime/fields/values/submitted.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { modelOf, translationsName } from '../../../views-runtime/records/model.js'
import { isOpen, type OpenFields } from '../../../views-runtime/records/open-fields.js'
import type { Row } from '../../stores/store.js'
import { holds } from '../records.js'

export function publicValue(value: unknown, field: Field | undefined, open?: OpenFields): unknown {
  if (typeof value === 'bigint') return String(value)
  if (Array.isArray(value)) return value.map((item) => publicValue(item, field?.items, open))
  return isSubmitted(value) && field?.fields ? publicValues(value, field.fields, open) : value
}

/** What JSON shows of a record: its key and the schema's fields, without passwords and the bytes of files. */
export function publicValues(record: Row, fields: ReadonlyMap<string, Field>, open?: OpenFields): Row {
  const values: Row = {}
  for (const column of modelOf(record)?.key ?? []) {
    const value = record[column]
    values[column] = value instanceof Uint8Array ? keyText(value) : publicValue(value, undefined)
  }
  for (const [name, field] of fields) {
    if (!holds(record, name) || isPassword(name, field) || record[name] instanceof Uint8Array) continue
    if (!isOpen(open, modelOf(record), name)) continue
    values[name] = publicValue(record[name], field, open)
    if (modelOf(record)?.translated.has(name)) values[translationsName(name)] = record[translationsName(name)]
  }
  return values
}
