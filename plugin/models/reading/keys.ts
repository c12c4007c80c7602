import { keyParam, readKeyParam } from '../../../views-runtime/records/key.js'
import type { Filter, Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { storedValues } from '../records.js'
import { conditionOf, filtersOf, isValue } from '../where.js'

const noRow: Filter = { anyOf: [] }

function whereValues({ name, key }: Definition, values: readonly unknown[] | undefined): Filter[] {
  const isKey =
    key.length > 0 && values?.length === key.length && values.every((each) => each === null || isValue(each))
  if (!isKey) return [noRow]
  return key.map((column, index) => conditionOf(name, column, 'eq', values[index]))
}

/** A record's own row: by the key that it was loaded with, whatever the app has done to it since. */
export function whereRecord(definition: Definition, record: Row): Filter[] {
  const row = storedValues(record) ?? record
  return whereValues(
    definition,
    definition.key.map((column) => row[column]),
  )
}

/** The row that a path's param names, by its key where `field` is `id`. */
export function whereParam(definition: Definition, field: string, param: string | undefined): Filter[] {
  if (field !== 'id') return filtersOf(definition.name, { [field]: param ?? [] })
  return whereValues(definition, param === undefined ? undefined : readKeyParam(param, definition.key.length))
}

/** What `find` takes: a value, or for a key of several columns their values, in a list or by name, or its param. */
export function whereKey(definition: Definition, given: unknown): Filter[] {
  const { key } = definition
  if (key.length === 1)
    return given === null || typeof given === 'boolean' ? [noRow] : whereValues(definition, [given])
  if (typeof given === 'string') return whereParam(definition, 'id', given)
  return Array.isArray(given) ? whereValues(definition, given) : whereRecord(definition, Object(given))
}

/** The rows that any of some params name by their key. */
export function whereParams(definition: Definition, params: readonly string[]): Filter[] {
  const [column, ...others] = definition.key
  const values = others.length === 0 ? params.flatMap((param) => readKeyParam(param, 1) ?? []) : [null]
  if (column !== undefined && !values.includes(null)) return filtersOf(definition.name, { [column]: values })
  return [{ anyOf: params.map((param) => whereParam(definition, 'id', param)) }]
}

/** The param of a row's key, as `whereParams` takes it. For a record, that of the key it was loaded with. */
export function rowParam({ key }: Definition, record: Row): string {
  const row = storedValues(record) ?? record
  return keyParam(key.map((column) => row[column]))
}

/** A long list in parts that one query can name. */
export function* batchesOf<Item>(items: readonly Item[], size = 500): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size)
}
