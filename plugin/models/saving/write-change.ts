import { isDeepStrictEqual } from 'node:util'
import { pathBelow } from '../../../views-runtime/fields/error-path.js'
import { isForeignKeyName } from '../../../views-runtime/fields/field.js'
import { merged, picked } from '../../../views-runtime/objects.js'
import { isRefusedWrite, type RefusalReason, refusedWrite } from '../../stores/refused-write.js'
import type { Row } from '../../stores/store.js'
import { UnfilledColumn } from '../errors.js'
import { whereRecord } from '../reading/where-key.js'
import { copyOf, isStored, storedValues } from '../records.js'
import { knownFacts } from '../table-facts.js'
import { filtersOf } from '../where.js'
import type { Change, Watcher } from './change.js'
import { Overtaken, Refusal } from './refusal.js'
import { requireOneRow, requireWritable } from './write-guards.js'

const fieldCodes: Readonly<Record<RefusalReason, string>> = {
  unique: 'taken',
  foreign_key: 'not_a_choice',
  not_null: 'required',
  invalid: 'invalid',
  policy: 'invalid',
}

/** Puts a broken constraint on the field at fault, or on the record where the form has no such field. */
export function refusalFor({ definition, fields, path, values }: Change, error: unknown): unknown {
  if (!isRefusedWrite(error)) return error
  if (!values) return new Refusal(path.replace(/\.\d+$/, ''), 'row_in_use', error.explanation)
  const listed = error.fields.filter((name) => fields.has(name))
  // Of a unique pair such as (author_id, title), it is the title that is taken.
  const field = listed.findLast((name) => !isForeignKeyName(name)) ?? listed.at(-1)
  if (field) return new Refusal(pathBelow(path, field), fieldCodes[error.reason], error.explanation)
  if (error.reason === 'not_null')
    return new UnfilledColumn(error.fields.join(), definition.name, { cause: error })
  return new Refusal(path, error.reason === 'unique' ? 'duplicate' : 'refused', error.explanation)
}

function changedValues({ definition, record }: Change, values: Row): Row {
  const generated = knownFacts(definition)?.generated
  const stored = storedValues(record)
  return picked(
    values,
    (name, value) =>
      value !== undefined && !generated?.has(name) && !(stored && isDeepStrictEqual(stored[name], value)),
  )
}

function changesAnything(change: Change, keys: Row): boolean {
  if (!change.values || !isStored(change.record)) return true
  if (Object.keys(changedValues(change, merged(change.values, keys))).length > 0) return true
  return change.nested.some(({ association: { kind, foreignKey, references }, changes }) =>
    changes.some((row) =>
      changesAnything(row, kind === 'belongsTo' ? {} : { [foreignKey]: change.record[references] }),
    ),
  )
}

/** A saved record's row as the store gave it, before `afterLoad`. */
function rowOf(record: Row): Row {
  return copyOf(storedValues(record)) as Row
}

/** An edit was made against the record as it was read. The lock keeps it so until the transaction ends. */
async function requireAsRead({ definition, record }: Change, columns: readonly string[]): Promise<void> {
  const [row] = await definition.store.select({ where: whereRecord(definition, record), lock: true })
  const stored = storedValues(record) as Row
  if (row && columns.some((name) => !isDeepStrictEqual(row[name], stored[name]))) throw new Overtaken()
}

function column(name: string | undefined, value: unknown): Row {
  return name ? { [name]: value } : {}
}

async function writeOwnRow(change: Change, values: Row, keys: Row): Promise<Row> {
  const { definition, record } = change
  const { store, name } = definition
  const { createdAt, updatedAt, lockVersion } = await requireWritable(definition)
  const now = new Date()

  if (!isStored(record)) {
    const row = await store.insert({
      ...column(createdAt, now),
      ...column(updatedAt, now),
      ...column(lockVersion, 0),
      ...values,
    })
    // SQLite lets a key be null.
    const unfilled = definition.key.filter((name) => row[name] === null)
    if (unfilled.length > 0) throw refusedWrite('not_null', unfilled)
    return row
  }
  const version = lockVersion && record[lockVersion]
  const where = [
    ...whereRecord(definition, record),
    ...filtersOf(name, merged(keys, column(lockVersion, version))),
  ]
  if (!change.values) {
    const count = await store.delete(where)
    requireOneRow(definition, count)
    if (count === 0 && lockVersion) throw new Refusal('', 'stale')
    return rowOf(record)
  }
  const written = merged(column(updatedAt, now), values, column(lockVersion, Number(version) + 1))
  if (Object.keys(written).length === 0) return rowOf(record)
  const guarded = Object.keys(values).filter(
    (name) => change.edit || definition.attachments.has(name) || definition.translated.has(name),
  )
  if (guarded.length > 0 && !lockVersion) await requireAsRead(change, guarded)
  const rows = await store.update(where, written)
  requireOneRow(definition, rows.length)
  if (!rows[0]) throw new Refusal('', 'stale')
  return rows[0]
}

/** Removed rows go first and new ones last, so that a unique value can pass from one row to another. */
function turnOf({ values, record }: Change): number {
  return values ? (isStored(record) ? 1 : 2) : 0
}

/** Writes a record and its rows, and gives its own row. `keys` ties a nested row to its parent, whatever was sent. */
export async function writeChange(change: Change, watch: Watcher | undefined, keys: Row = {}): Promise<Row> {
  if (!changesAnything(change, keys)) return rowOf(change.record)
  if (watch) await watch(change, undefined)
  const values = { ...change.values }
  for (const { association, changes } of change.nested) {
    if (association.kind !== 'belongsTo') continue
    for (const owner of changes)
      values[association.foreignKey] = (await writeChange(owner, watch))[association.references]
  }
  const row = await writeOwnRow(change, changedValues(change, merged(values, keys)), keys).catch((error) => {
    throw refusalFor(change, error)
  })
  for (const { association, changes } of change.nested) {
    if (association.kind === 'belongsTo') continue
    for (const child of changes.toSorted((a, b) => turnOf(a) - turnOf(b))) {
      await writeChange(child, watch, { [association.foreignKey]: row[association.references] })
    }
  }
  if (watch && change.values) await watch(change, row)
  return row
}
