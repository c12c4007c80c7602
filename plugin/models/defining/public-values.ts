import type { Field } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { isSubmitted } from '../../../views-runtime/fields/values/submitted.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { modelOf, translationsName } from '../../../views-runtime/records/model.js'
import { isOpen, type OpenFields } from '../../../views-runtime/records/open-fields.js'
import type { Row } from '../../stores/store.js'
import { definitionOf } from '../definition.js'
import { AssociationNotLoaded } from '../errors.js'
import { holds } from '../records.js'

export function publicValue(value: unknown, field: Field | undefined, open?: OpenFields): unknown {
  if (typeof value === 'bigint') return String(value)
  if (Array.isArray(value)) return value.map((item) => publicValue(item, field?.items, open))
  return isSubmitted(value) && field?.fields ? publicValues(value, field.fields, open) : value
}

/** A record's key and the schema's fields, without passwords and the bytes of files. */
function ownValues(record: Row, fields: ReadonlyMap<string, Field>, open?: OpenFields): Row {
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

/** A record that a field computes goes without its own computed fields, which might lead back. */
function computedValue(value: unknown, field: Field | undefined, open?: OpenFields): unknown {
  if (Array.isArray(value)) return value.map((item) => computedValue(item, field?.items, open))
  const definition = definitionOf(value)
  return definition ? ownValues(value as Row, definition.fields, open) : publicValue(value, field, open)
}

/** What JSON shows of a record: those, and its computed fields. */
export function publicValues(record: Row, fields: ReadonlyMap<string, Field>, open?: OpenFields): Row {
  const values = ownValues(record, fields, open)
  for (const [name, field] of modelOf(record)?.computed ?? []) {
    if (isPassword(name, field) || !isOpen(open, modelOf(record), name)) continue
    try {
      values[name] = computedValue(record[name] ?? null, field, open)
    } catch (error) {
      // It is left out, as the association itself would be.
      if (!(error instanceof AssociationNotLoaded)) throw error
    }
  }
  return values
}
