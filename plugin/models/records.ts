import { isDeepStrictEqual } from 'node:util'
import type { FormErrors } from '../../views-runtime/fields/form-errors.js'
import { readFieldPath, translationsName } from '../../views-runtime/records/model.js'
import type { Row } from '../stores/store.js'
import type { Association, Definition } from './definition.js'
import { InvalidModel } from './errors.js'
import { shownText, textsIn } from './translations.js'

/** Where a saved record came from. A new one has no origin, though it may have a key. */
interface Origin {
  /** Its values as the store gave them, whatever the app has done to them since. */
  readonly row: Row
  /** The `identity` of the viewer who read it. */
  readonly readBy?: symbol
  /** The records that came from one query with it, itself included. */
  readonly peers?: readonly Row[]
}

const origins = new WeakMap<object, Origin>()

export function isStored(record: object): boolean {
  return origins.has(record)
}

export function storedValues(record: object): Row | undefined {
  return origins.get(record)?.row
}

export function readerOf(record: object): symbol | undefined {
  return origins.get(record)?.readBy
}

/** The records that came from one query with this one, itself included. */
export function peersOf(record: Row): readonly Row[] {
  return origins.get(record)?.peers ?? [record]
}

/** Whether a record has a value of its own. An inverse association, which would lead round in a circle, does not count. */
export function holds(record: object, name: string): boolean {
  return Object.prototype.propertyIsEnumerable.call(record, name)
}

/** Gives a record a value that it does not spread, list or write to JSON. */
export function attach(record: Row, name: string, value: unknown): void {
  Object.defineProperty(record, name, { value, enumerable: false, writable: true, configurable: true })
}

export function idsOf({ references }: Association, records: unknown): unknown[] {
  return (records as Row[]).map((record) => record[references])
}

/** A row that belongs to `owner`, with the way back to it. */
export function ownedBy({ inverse }: Association, owner: Row, row: Row): Row {
  if (inverse !== undefined) attach(row, inverse, owner)
  return row
}

export function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Date) {
    // An invalid date equals only itself. A key's date may have a `toJSON` of its own, for its microseconds.
    if (Number.isNaN(value.getTime())) return value
    const copy = new Date(value.getTime())
    return Object.hasOwn(value, 'toJSON')
      ? Object.defineProperties(copy, Object.getOwnPropertyDescriptors(value))
      : copy
  }
  if (Array.isArray(value)) return value.map(copyOf)
  return Object.getPrototypeOf(value) === Object.prototype ? copyOfValues(value) : value
}

function copyOfValues(values: object): Row {
  const copy: Row = { ...values }
  for (const name in copy) if (typeof copy[name] === 'object') copy[name] = copyOf(copy[name])
  return copy
}

function recordOf(definition: Definition, values: object): Row {
  return Object.assign(Object.create(definition.prototype), values)
}

/** The records for the rows of one query. */
export function storedRecords(definition: Definition, rows: readonly Row[], readBy?: symbol): Row[] {
  const peers: Row[] = []
  for (const row of rows) peers.push(storedRecord(definition, row, { readBy, peers }))
  return [...peers]
}

export function storedRecord(definition: Definition, row: Row, origin?: Omit<Origin, 'row'>): Row {
  const record = recordOf(definition, row)
  origins.set(record, { row: copyOfValues(row), readBy: origin?.readBy, peers: origin?.peers })
  for (const name of definition.translated) {
    const texts = textsIn(row[name])
    record[name] = shownText(texts)
    attach(record, translationsName(name), texts)
  }
  const { afterLoad } = definition.options
  if (!afterLoad) return record
  const added: unknown = afterLoad({ ...record } as never)
  if (typeof added !== 'object' || added === null || added instanceof Promise)
    throw new InvalidModel(
      definition.name,
      'its afterLoad must return an object of fields, and cannot be async.',
    )
  Object.assign(record, added)
  return record
}

/** A saved record as the store gave it, without what has been loaded into it or done to it since. */
export function bareRecord(definition: Definition, record: Row): Row {
  const row = storedValues(record)
  return row ? storedRecord(definition, { ...row }) : record
}

export function changedFields(definition: Definition, record: Row): string[] {
  const row = storedValues(record)
  if (!row) return []
  const loaded =
    definition.options.afterLoad || definition.translated.size > 0
      ? storedRecord(definition, copyOf(row) as Row)
      : row
  return Object.keys(record).filter(
    (name) =>
      readFieldPath(definition, name).via.length === 0 && !isDeepStrictEqual(record[name], loaded[name]),
  )
}

/** The rows of a has-many, with the `build()` that `<R.RenderCollectionBuild>` looks for. */
export function collectionOf(association: Association, owner: Row, rows: Row[]): Row[] {
  const { kind, target, foreignKey, references } = association
  const values = kind === 'through' ? {} : { [foreignKey]: owner[references] }
  return Object.defineProperty(rows, 'build', {
    value: () => ownedBy(association, owner, newRecord(target, values)),
  })
}

export function newRecord(definition: Definition, values: object = {}): Row {
  const defaults = [...definition.fields].flatMap(([name, field]) =>
    field.default === undefined ? [] : [[name, structuredClone(field.default)]],
  )
  const record = recordOf(definition, { ...Object.fromEntries(defaults), ...values })
  for (const name of definition.translated) attach(record, translationsName(name), textsIn(record[name]))
  for (const association of definition.associations.values()) {
    const { name, kind, target, foreignKey } = association
    const given = Object.hasOwn(record, name) ? record[name] : undefined
    if (kind === 'through') {
      const ids = Object.hasOwn(values, foreignKey) ? undefined : given && idsOf(association, given)
      record[name] = collectionOf(association, record, [...((given ?? []) as Row[])])
      if (ids && definition.fields.has(foreignKey)) record[foreignKey] = ids
    } else if (kind === 'hasMany') {
      const rows = ((given ?? []) as object[]).map((row) =>
        ownedBy(association, record, newRecord(target, row)),
      )
      record[name] = collectionOf(association, record, rows)
    } else if (kind === 'hasOne')
      record[name] = given ? ownedBy(association, record, newRecord(target, given)) : null
    else if (given) record[name] = isStored(given) ? given : newRecord(target, given)
    else if ((record[foreignKey] ?? null) === null) record[name] = null
  }
  return record
}

/** A shallow copy, which comes from where the record does. */
export function copyRecord(definition: Definition, record: Row): Row {
  const copy = recordOf(definition, record)
  const origin = origins.get(record)
  if (origin) origins.set(copy, { ...origin, peers: undefined })
  for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(record)))
    if (!property.enumerable) Object.defineProperty(copy, name, { ...property, configurable: true })
  return copy
}

/** A copy of the record that carries errors for its form. */
export function withErrors(definition: Definition, record: Row, errors: FormErrors): Row {
  return Object.defineProperty(copyRecord(definition, record), 'errors', { value: errors })
}

/** A record's values without its associations. */
export function ownColumns({ associations }: Definition, record: Row): Row {
  return Object.fromEntries(Object.entries(record).filter(([name]) => !associations.has(name)))
}
