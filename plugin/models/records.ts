import { isDeepStrictEqual } from 'node:util'
import type { FormErrors } from '../../views-runtime/fields/form-errors.js'
import type { Row } from '../stores/store.js'
import type { Association, Definition } from './definition.js'
import { InvalidModel } from './errors.js'

/**
 * Records that came from the store, with their values as it gave them, whatever the app has done to them since.
 * A new record may have a key too, where the app makes up its own.
 */
const stored = new WeakMap<object, Row>()

export function isStored(record: object): boolean {
  return stored.has(record)
}

export function storedValues(record: object): Row | undefined {
  return stored.get(record)
}

export function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Date) {
    // An invalid date equals only itself. A key's date may have a `toJSON` of its own, for its microseconds.
    if (Number.isNaN(value.getTime())) return value
    return Object.defineProperties(new Date(value), Object.getOwnPropertyDescriptors(value))
  }
  if (Array.isArray(value)) return value.map(copyOf)
  if (Object.getPrototypeOf(value) !== Object.prototype) return value
  const copy: Row = { ...value }
  for (const name of Object.keys(copy)) copy[name] = copyOf(copy[name])
  return copy
}

function recordOf(definition: Definition, values: object): Row {
  return Object.assign(Object.create(definition.prototype), values)
}

export function storedRecord(definition: Definition, row: Row): Row {
  const record = recordOf(definition, row)
  stored.set(record, copyOf({ ...row }) as Row)
  const { afterLoad } = definition.options
  if (!afterLoad) return record
  const added: unknown = afterLoad(row as never)
  if (typeof added !== 'object' || added === null || added instanceof Promise)
    throw new InvalidModel(
      definition.name,
      'its afterLoad must return an object of fields, and cannot be async.',
    )
  Object.assign(record, added)
  return record
}

export function changedFields(definition: Definition, record: Row): string[] {
  const row = stored.get(record)
  if (!row) return []
  const loaded = definition.options.afterLoad ? storedRecord(definition, copyOf(row) as Row) : row
  return Object.keys(record).filter(
    (name) => !definition.associations.has(name) && !isDeepStrictEqual(record[name], loaded[name]),
  )
}

/** The rows of a has-many, with the `build()` that `<R.RenderCollectionBuild>` looks for. */
export function collectionOf(
  { target, foreignKey, references }: Association,
  owner: Row,
  rows: Row[],
): Row[] {
  return Object.defineProperty(rows, 'build', {
    value: () => newRecord(target, { [foreignKey]: owner[references] }),
  })
}

export function newRecord(definition: Definition, values: object = {}): Row {
  const defaults = [...definition.fields].flatMap(([name, field]) =>
    field.default === undefined ? [] : [[name, structuredClone(field.default)]],
  )
  const record = recordOf(definition, { ...Object.fromEntries(defaults), ...values })
  for (const association of definition.associations.values()) {
    const { name, kind, target, foreignKey } = association
    const given = Object.hasOwn(record, name) ? record[name] : undefined
    if (kind === 'hasMany') {
      const rows = ((given ?? []) as object[]).map((row) => newRecord(target, row))
      record[name] = collectionOf(association, record, rows)
    } else if (given) record[name] = isStored(given) ? given : newRecord(target, given)
    else if ((record[foreignKey] ?? null) === null) record[name] = null
  }
  return record
}

/** A copy of the record that carries errors for its form. */
export function withErrors(definition: Definition, record: Row, errors: FormErrors): Row {
  const copy = recordOf(definition, record)
  const values = stored.get(record)
  if (values) stored.set(copy, values)
  return Object.defineProperty(copy, 'errors', { value: errors })
}
