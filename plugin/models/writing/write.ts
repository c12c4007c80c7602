import { isDeepStrictEqual } from 'node:util'
import { isForeignKeyName } from '../../../views-runtime/fields/field.js'
import { childPath } from '../../../views-runtime/fields/form-errors.js'
import { isRefusedWrite, type RefusalReason, refusedWrite } from '../../stores/refused-write.js'
import type { Filter, Row } from '../../stores/store.js'
import { type Definition, definitionOf } from '../definition.js'
import { InvalidQuery, ReadOnlyModel, RecordInUse, RecordNotFound, UnfilledColumn } from '../errors.js'
import { rowParam, whereRecord } from '../reading/keys.js'
import { read } from '../reading/read.js'
import { copyOf, isStored, storedRecord, storedValues } from '../records.js'
import { Refusal } from '../refusal.js'
import { type TableFacts, tableFacts } from '../table-facts.js'
import { system } from '../viewer.js'
import { type Cascade, cascadeOfDelete, cascadeOfUpdate, outcomeOf } from './cascade.js'
import { type Change, errorPathOf, refusingAt, systemWriter, type Writer } from './change.js'
import { currentHookContext, type RowChange, runHooks } from './hooks.js'
import { changesNothing, type LockedChange, lockChange, lockRecord, lockRow } from './lock-change.js'

// The Write seam, and the only code that changes rows. In a transaction it locks each row, asks the writer's rules about
// the locked row, writes, and runs the model's hooks.

export async function requireWritable(definition: Definition): Promise<TableFacts> {
  const facts = await tableFacts(definition)
  if (definition.isReadOnly) throw new ReadOnlyModel(definition.name)
  return facts
}

export async function transaction<T>(definition: Definition, work: () => Promise<T>): Promise<T> {
  // Asked first, since finding the actor may take a query that cannot run beside the transaction.
  // Should that fail, it fails again for a hook that needs the actor.
  await currentHookContext()
    .actor()
    .catch(() => {})
  return definition.store.transaction(work)
}

/** Writes a record and its nested rows, and gives the record as it is once the hooks have run. Call it in a `transaction`. */
export async function writeChange(
  writer: Writer,
  change: Change,
  verify?: (written: Row, isChanged: boolean) => Promise<void>,
): Promise<Row> {
  const write = new Write(writer)
  const row = await write.save(await lockChange(writer, change), {})
  const written = storedRecord(change.definition, copyOf(row) as Row)
  await verify?.(written, write.hasChangedRows)
  await write.runHooks()
  return write.hasRunAppCode ? reread(change.definition, written) : written
}

/** As `rereadIfThere`, but a record that has been deleted stays as it was. */
export async function reread(definition: Definition, record: Row): Promise<Row> {
  return (await rereadIfThere(definition, record)) ?? record
}

/** The record as it is now, with any further values that the app has put on it. */
export async function rereadIfThere(definition: Definition, record: Row): Promise<Row | undefined> {
  const current = await read(system, definition)
    .trashed('with')
    .where(whereRecord(definition, record))
    .first()
  const isAdded = ([name]: [string, unknown]): boolean => current !== undefined && !(name in current)
  return current && Object.assign(current, Object.fromEntries(Object.entries(record).filter(isAdded)))
}

function requireSaved(definition: Definition, record: Row, verb: string): void {
  if (definitionOf(record) !== definition || !isStored(record))
    throw new InvalidQuery(
      definition.name,
      `it can ${verb} only its own saved records. Get one from its find().`,
    )
}

export async function restoreRecord(writer: Writer, definition: Definition, record: Row): Promise<Row> {
  const { name, fields, options } = definition
  requireSaved(definition, record, 'restore')
  if (!options.softDelete)
    throw new InvalidQuery(name, 'it has no trash to restore from. Give it softDelete.')
  const values = { [options.softDelete]: null }
  // The record may be older than its move to the trash, and then has a version that no longer counts.
  return transaction(definition, async () => {
    const current = (await lockRecord(definition, record)) ?? record
    return writeChange(writer, {
      definition,
      fields,
      path: '',
      record: current,
      values,
      set: values,
      nested: [],
    })
  })
}

/** Sees all the rows that a delete would take with it, once they are locked, and may throw. */
type Review = (cascade: Cascade) => void | Promise<void>

export async function destroyRecord(
  writer: Writer,
  definition: Definition,
  record: Row,
  { review, isPermanent }: { review?: Review; isPermanent?: boolean } = {},
): Promise<void> {
  const { name, fields } = definition
  requireSaved(definition, record, 'destroy')
  const change = { definition, fields, path: '', record, nested: [], isPermanent }
  await requireWritable(definition)
  try {
    await transaction(definition, async () => {
      const before = await lockRecord(definition, record, true)
      if (!before && writer === systemWriter) return
      if (!before) throw new RecordNotFound(name)
      await writer.checkLocked(change, before)
      const write = new Write(writer)
      await write.destroy(change, before, review)
      await write.runHooks()
    })
  } catch (error) {
    if (!isRefusedWrite(error)) throw error
    if (error.reason === 'policy') throw refusalFor(change, error)
    throw Object.assign(new RecordInUse(name, { cause: error }), { explanation: error.explanation })
  }
}

const fieldReasons: Readonly<Record<Exclude<RefusalReason, 'policy'>, string>> = {
  unique: 'taken',
  foreign_key: 'not_a_choice',
  not_null: 'required',
  invalid: 'invalid',
}

/** Puts a broken constraint on the field at fault, or on the record where the form has no such field. */
export function refusalFor(change: Change, error: unknown): unknown {
  if (!isRefusedWrite(error)) return error
  const { definition, fields, path, values } = change
  const { reason, explanation } = error
  if (reason === 'policy') return new Refusal(errorPathOf(change), 'policy', explanation)
  if (!values) return new Refusal(errorPathOf(change), 'row_in_use', explanation)
  const listed = error.fields.filter((name) => fields.has(name))
  // Of a unique pair such as (author_id, title), it is the title that is taken.
  const field = listed.findLast((name) => !isForeignKeyName(name)) ?? listed.at(-1)
  const next = { ...storedValues(change.record), ...values }
  const duplicate = { definition, values: Object.fromEntries(error.fields.map((name) => [name, next[name]])) }
  if (field) {
    const refusal = new Refusal(childPath(path, field), fieldReasons[reason], explanation)
    return Object.assign(refusal, reason === 'unique' && { duplicate })
  }
  if (reason === 'not_null') return new UnfilledColumn(error.fields.join(), definition.name, { cause: error })
  return new Refusal(path, reason === 'unique' ? 'duplicate' : 'refused', explanation)
}

function column(name: string | undefined, value: unknown): Row {
  return name ? { [name]: value } : {}
}

/** Removed rows go first and new ones last, so that a unique value can pass from one row to another. */
function turnOf({ before, values }: LockedChange): number {
  return values ? (before ? 1 : 2) : 0
}

/** The rows of one save or delete. Their hooks wait until all are written, so that a record's hook finds its nested rows. */
class Write {
  /** Whether an `afterWrite` has run, which may have changed any row. */
  hasRunAppCode = false
  readonly #writer: Writer
  readonly #changed: [Change, RowChange][] = []

  constructor(writer: Writer) {
    this.#writer = writer
  }

  get hasChangedRows(): boolean {
    return this.#changed.length > 0
  }

  async runHooks(): Promise<void> {
    this.hasRunAppCode ||= this.#changed.some(([, row]) => row.definition.options.afterWrite)
    await runHooks(
      this.#changed.map(([change, row]) => ({ ...row, around: (work) => refusingAt(change, work) })),
    )
  }

  async #note(
    change: Change,
    before: Row | undefined,
    after: Row | undefined,
    cascade: Cascade,
  ): Promise<void> {
    const { definition } = change
    if (!isDeepStrictEqual(before, after)) this.#changed.push([change, { definition, before, after }])
    for (const row of await outcomeOf(cascade, errorPathOf(change)))
      this.#changed.push([{ ...change, definition: row.definition, values: undefined }, row])
  }

  /** Gives the record's own row. `keys` ties a nested row to its parent, whatever was sent. */
  async save(locked: LockedChange, keys: Row): Promise<Row> {
    const { change, before, nested } = locked
    const refuse = (error: unknown): Promise<never> => Promise.reject(refusalFor(change, error))
    if (!locked.values) await this.destroy(change, before as Row).catch(refuse)
    if (!locked.values || changesNothing(locked)) return storedValues(before as Row) as Row

    const values = { ...locked.values }
    for (const { association, row } of nested.filter((each) => each.association.kind === 'belongsTo'))
      values[association.foreignKey] = (await this.save(row, {}))[association.references]
    const written = await this.#writeRow(change, before && storedValues(before), {
      ...values,
      ...keys,
    }).catch(refuse)
    const children = nested.filter((each) => each.association.kind !== 'belongsTo')
    for (const { association, row } of children.sort((a, b) => turnOf(a.row) - turnOf(b.row)))
      await this.save(row, { [association.foreignKey]: written[association.references] })
    await this.#writer.checkWritten(change, storedRecord(change.definition, copyOf(written) as Row))
    return written
  }

  async #writeRow(change: Change, before: Row | undefined, given: Row): Promise<Row> {
    const { definition } = change
    const { store, key } = definition
    const { createdAt, updatedAt, lockVersion } = await requireWritable(definition)
    const now = new Date()
    if (!before) {
      const filled = { ...column(createdAt, now), ...column(updatedAt, now), ...column(lockVersion, 0) }
      const row = await store.insert({ ...filled, ...given })
      // SQLite lets a key be null.
      const unfilled = key.filter((name) => row[name] === null)
      if (unfilled.length > 0) throw refusedWrite('not_null', unfilled)
      await this.#note(change, undefined, row, [])
      return row
    }
    const differing = Object.entries(given).filter(([name, value]) => !isDeepStrictEqual(before[name], value))
    const version = column(lockVersion, Number(lockVersion && before[lockVersion]) + 1)
    const values = { ...column(updatedAt, now), ...Object.fromEntries(differing), ...version }
    if (Object.keys(values).length === 0) return before
    const cascade = await cascadeOfUpdate(this.#writer, definition, before, values, change.path)
    const [row] = await store.update(whereRecord(definition, before), values)
    if (!row) throw refusedWrite('policy', [])
    await this.#note(change, before, row, cascade)
    return row
  }

  async destroy(change: Change, locked: Row, review?: Review): Promise<void> {
    const { definition } = change
    const options = { path: errorPathOf(change), lock: true }
    await requireWritable(definition)
    const { softDelete } = definition.options
    if (softDelete && !change.isPermanent) {
      if (!definition.isTrashed(locked))
        await this.#writeRow(change, storedValues(locked), { [softDelete]: new Date() })
      return
    }
    let record: Row | undefined = locked
    let cascade = await cascadeOfDelete(this.#writer, definition, [record], {
      ...options,
      findsAll: !!review,
    })
    await review?.(cascade)
    if (await this.#destroyHooked(change, locked, cascade)) {
      this.hasRunAppCode = true
      record = await lockRow(definition, locked, true)
      if (!record) return
      cascade = await cascadeOfDelete(this.#writer, definition, [record], options)
    }
    for (const { store, links } of cascade.toReversed()) if (links) await store.delete(links as Filter[])
    // The row is there and locked, so only a trigger or a policy can have kept it.
    if ((await definition.store.delete(whereRecord(definition, record))) === 0)
      throw refusedWrite('policy', [])
    await this.#note(change, storedValues(locked), undefined, cascade)
  }

  /**
   * Deletes the rows of a cascade that have an `afterWrite`, deepest first, so that the hook still finds a row's parent.
   * One that cannot go before its parent is left to the database. Says whether there were any.
   */
  async #destroyHooked(parent: Change, parentRecord: Row, cascade: Cascade): Promise<boolean> {
    const parentParam = rowParam(parent.definition, parentRecord)
    function refuseCircle(own: Cascade): void {
      const reached = own.filter((each) => each.definition === parent.definition && each.action === 'destroy')
      if (reached.some(({ rows }) => rows.some((row) => rowParam(parent.definition, row) === parentParam)))
        throw refusedWrite('foreign_key', [])
    }
    let hasAny = false
    for (const { definition, rows, action, isCertain } of cascade.toReversed()) {
      if (!definition?.options.afterWrite || definition.isReadOnly || action !== 'destroy' || !isCertain)
        continue
      hasAny = true
      for (const row of rows) {
        const destroyRow = async (): Promise<void> => {
          const record = await lockRow(definition, row, true)
          if (!record) return
          const write = new Write(this.#writer)
          await write.destroy({ ...parent, definition, record, isPermanent: true }, record, refuseCircle)
          await write.runHooks()
        }
        await transaction(definition, destroyRow).catch((error) => {
          if (!isRefusedWrite(error)) throw error
        })
      }
    }
    return hasAny
  }
}
