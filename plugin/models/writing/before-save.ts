import { isDeepStrictEqual } from 'node:util'
import type { Row } from '../../stores/store.js'
import { InvalidModel } from '../errors.js'
import { copyOf, storedValues } from '../records.js'
import { type Change, mapChanges, refusingAt } from './change.js'

async function runBeforeSave({ definition, record }: Change, values: Row): Promise<Row> {
  const columns = await definition.options.beforeSave?.(copyOf(values) as Row, record)
  if (typeof columns === 'object' && columns !== null) return columns
  throw new InvalidModel(definition.name, 'its beforeSave must return the values to write.')
}

/**
 * `beforeSave` sees the untouched fields too. What it makes of one is written only where that follows from the edit,
 * as a slug does from a title. To find out, it is asked what it would make of the record without the edit.
 */
async function columnsFor(change: Change): Promise<Row | undefined> {
  const { record, values, edit } = change
  if (!values || edit?.isEmpty) return values
  const untouched = edit?.untouched ?? {}
  const columns = await runBeforeSave(change, { ...untouched, ...values })
  const stored = storedValues(record) ?? {}
  const isAs = (row: Row, name: string): boolean => isDeepStrictEqual(columns[name], row[name])

  const altered = Object.keys(untouched).filter(
    (name) => columns[name] !== undefined && !isAs(untouched, name) && !isAs(stored, name),
  )
  const unedited =
    altered.length > 0 && (await runBeforeSave(change, { ...untouched, ...edit?.before }).catch(() => ({})))
  const follows = new Set(unedited ? altered.filter((name) => !isAs(unedited, name)) : [])
  return Object.fromEntries(
    Object.entries(columns).filter(([name]) => !Object.hasOwn(untouched, name) || follows.has(name)),
  )
}

/** Runs each record's `beforeSave`. That happens outside the transaction, which a slow hash would hold up. */
export function applyBeforeSave(root: Change): Promise<Change> {
  return mapChanges(root, async (change) =>
    change.definition.options.beforeSave
      ? { ...change, values: await refusingAt(change, () => columnsFor(change)) }
      : change,
  )
}
