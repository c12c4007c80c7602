import { isDeepStrictEqual } from 'node:util'
import { keyParam } from '../../../views-runtime/records/key.js'
import { type Criterion, isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { type Dependent, dependentsOf, isWatched, nameOf, type Table } from '../foreign-keys.js'
import { batchesOf, rowParam, whereParams } from '../reading/keys.js'
import { read } from '../reading/read.js'
import { copyOf, storedRecords, storedValues } from '../records.js'
import { ForbiddenCascade } from '../refusal.js'
import { system } from '../viewer.js'
import { filtersOf } from '../where.js'
import { systemWriter, type Writer } from './change.js'
import type { RowChange } from './hooks.js'

// What the database does to other rows when one is deleted, or when a column that they refer to changes.

/** Rows of one table that a write reaches through a foreign key. */
export interface Affected extends Table {
  readonly action: 'update' | 'destroy'
  readonly rows: readonly Row[]
  /** False where no constraint says so, and only the outcome will tell. */
  readonly isCertain: boolean
  readonly isPart: boolean
  /** Set for links, which the database may not delete by itself: what picks them out. */
  readonly links?: readonly Criterion[]
  /** The params of the rows that the writer may not change. */
  readonly forbidden: ReadonlySet<string>
  /** The new values of the foreign key, where it follows what it refers to. */
  readonly moved?: Row
}

/** Nearest rows first. */
export type Cascade = readonly Affected[]

export interface CascadeOptions {
  /** Where a refusal goes in the form. */
  readonly path: string
  readonly lock: boolean
  /** Also finds the rows that no rule or hook needs, so that they can be counted. */
  readonly findsAll?: boolean
}

function referringTo({ columns, references }: Dependent, parents: readonly Row[]): Criterion[] {
  const tuples = parents
    .map((parent) => references.map((column) => parent[column]))
    .filter((values) => !values.includes(null))
  if (columns.length === 1) return [isAmong(columns[0] as string, tuples.flat(1))]
  const testsOf = (values: unknown[]): Row =>
    Object.fromEntries(columns.map((name, at) => [name, values[at]]))
  return [{ anyOf: tuples.map((values) => filtersOf('', testsOf(values))) }]
}

/** Finds the rows that a write reaches, and asks their rules. */
class CascadePlanner {
  readonly cascade: Affected[] = []
  readonly #writer: Writer
  readonly #options: CascadeOptions
  /** By table, the rows that are known to go. */
  readonly #deleted = new Map<string, Set<string>>()

  constructor(writer: Writer, options: CascadeOptions) {
    this.#writer = writer
    this.#options = options
  }

  /** Whether these rows, or those that go with them, are links or are awaited by a rule or a hook. */
  async #matters(table: Dependent, action: Affected['action'], seen = new Set<unknown>()): Promise<boolean> {
    const { store, definition } = table
    if (
      table.isLink ||
      (definition && (isWatched(definition) || this.#writer.cascadeRule(definition, action)))
    )
      return true
    if (action === 'update' || seen.has(store)) return false
    seen.add(store)
    for (const dependent of await dependentsOf(table)) {
      const next = actionOnDelete(dependent)
      if (next && (await this.#matters(dependent, next, seen))) return true
    }
    return false
  }

  /** The columns that tell a table's rows apart, and those that others refer to. */
  async #keysOf(table: Table): Promise<string[]> {
    const own = table.definition?.key ?? (await table.store.describe())?.primaryKey ?? []
    const referred = (await dependentsOf(table)).flatMap(({ references }) => references)
    return [...new Set([...own, ...referred])]
  }

  /** Leaves out the rows that are known to go. A cascade may reach a row twice, or lead round in a circle. */
  async unseen(table: Table, rows: readonly Row[], action: Affected['action']): Promise<Row[]> {
    const keys = await this.#keysOf(table)
    const id = await table.store.tableId()
    const deleted = this.#deleted.get(id) ?? new Set()
    this.#deleted.set(id, deleted)
    return rows.filter((row) => {
      const param = keyParam(keys.map((column) => row[column]))
      const isNew = keys.length === 0 || !deleted.has(param)
      if (action === 'destroy') deleted.add(param)
      return isNew
    })
  }

  async add(
    dependent: Dependent,
    parents: readonly Row[],
    outcome: Pick<Affected, 'action' | 'isCertain' | 'moved'>,
  ): Promise<void> {
    const { store, definition, isPart, isLink } = dependent
    const { action, isCertain } = outcome
    const { path, lock, findsAll } = this.#options
    const isCounted = findsAll && isCertain && action === 'destroy'
    if (!isCounted && !(await this.#matters(dependent, action))) return
    const rule = definition && this.#writer.cascadeRule(definition, action)
    const only = rule || (definition && isWatched(definition)) ? undefined : await this.#keysOf(dependent)
    const reading = { only, lock, forDelete: action === 'destroy' }
    await store.columns()
    for (const batch of batchesOf(parents)) {
      const where = referringTo(dependent, batch)
      const found = await store.select({ ...reading, where })
      const rows = await this.unseen(dependent, found, action)
      if (rows.length === 0) continue
      const refused = rule ? await rule(storedRecords(definition, copyOf(rows) as Row[])) : []
      if (isCertain && refused.length > 0) throw new ForbiddenCascade(path)
      const forbidden = new Set(refused.map((record) => rowParam(definition as Definition, record)))
      this.cascade.push({
        store,
        definition,
        rows,
        isPart,
        forbidden,
        ...outcome,
        links: isLink && isCertain && action === 'destroy' ? where : undefined,
      })
    }
  }

  /** Follows the keys to rows that go, and on from each row that goes with them. */
  async followDeleted(start: Pick<Affected, keyof Table | 'rows' | 'isCertain'>): Promise<void> {
    const queue = [start]
    const cleared: [Dependent, (typeof queue)[number]][] = []
    for (const parents of queue) {
      for (const dependent of await dependentsOf(parents)) {
        const action = actionOnDelete(dependent)
        if (action === 'update') cleared.push([dependent, parents])
        if (action !== 'destroy') continue
        const known = this.cascade.length
        const isCertain = parents.isCertain && (dependent.isLink || dependent.onDelete === 'cascade')
        await this.add(dependent, parents.rows, { action, isCertain })
        queue.push(...this.cascade.slice(known))
      }
    }
    // Last, since a row that goes is not changed as well.
    for (const [dependent, { rows, isCertain }] of cleared)
      await this.add(dependent, rows, { action: 'update', isCertain })
  }
}

function actionOnDelete({ onDelete, isLink }: Dependent): Affected['action'] | undefined {
  if (isLink) return 'destroy'
  return onDelete === 'restrict' ? undefined : onDelete === 'set null' ? 'update' : 'destroy'
}

/** What deleting some records would do to other rows. It throws where the writer may not do that. */
export async function cascadeOfDelete(
  writer: Writer,
  definition: Definition,
  records: readonly Row[],
  options: CascadeOptions,
): Promise<Cascade> {
  const planner = new CascadePlanner(writer, options)
  const table = { store: definition.store, definition }
  const rows = await planner.unseen(table, records.map(storedValues) as Row[], 'destroy')
  await planner.followDeleted({ ...table, rows, isCertain: true })
  return planner.cascade
}

/** Rows of one table that keep a record from being deleted. */
export interface Restriction {
  readonly definition: Definition | undefined
  readonly name: string
  readonly where: readonly Criterion[]
  readonly count: number
  /** Where they refer to the record itself by one column: that, and its value. */
  readonly column?: string
  readonly value?: unknown
}

/** Those that refer to it, or to a row that would go with it. */
export async function restrictionsOn(definition: Definition, record: Row): Promise<Restriction[]> {
  const cascade = await cascadeOfDelete(systemWriter, definition, [record], {
    path: '',
    lock: false,
    findsAll: true,
  })
  const own = { store: definition.store, definition, rows: [storedValues(record) as Row] }
  const restrictions: Restriction[] = []
  for (const parents of [
    own,
    ...cascade.filter(({ action, isCertain }) => action === 'destroy' && isCertain),
  ]) {
    for (const dependent of (await dependentsOf(parents)).filter((each) => !actionOnDelete(each))) {
      const { store, columns, references } = dependent
      const where = referringTo(dependent, parents.rows)
      const count = await store.count(where)
      const direct = parents === own &&
        columns.length === 1 && { column: columns[0], value: own.rows[0]?.[references[0] as string] }
      if (count > 0)
        restrictions.push({
          definition: dependent.definition,
          name: nameOf(dependent),
          where,
          count,
          ...direct,
        })
    }
  }
  return restrictions
}

/** What writing new values to a row would do to other rows. It throws where the writer may not do that. */
export async function cascadeOfUpdate(
  writer: Writer,
  definition: Definition,
  row: Row,
  values: Row,
  path: string,
): Promise<Cascade> {
  const planner = new CascadePlanner(writer, { path, lock: true })
  for (const dependent of await dependentsOf({ store: definition.store, definition })) {
    const { onUpdate, columns, references } = dependent
    if (onUpdate === 'restrict' || !references.some((column) => column in values)) continue
    const next = { ...row, ...values }
    const moved = Object.fromEntries(columns.map((column, at) => [column, next[references[at] as string]]))
    await planner.add(dependent, [row], {
      action: 'update',
      isCertain: true,
      moved: onUpdate === 'cascade' ? moved : undefined,
    })
  }
  return planner.cascade
}

/** After the write: the rows that the database really has deleted or changed, for the models that watch theirs. */
export async function outcomeOf(cascade: Cascade, path: string): Promise<RowChange[]> {
  const changes: RowChange[] = []
  // Two keys of one row may both be set to null.
  const seen = new Set<string>()
  for (const { definition, rows, forbidden, moved, action, isCertain } of cascade) {
    if (!definition || (!isWatched(definition) && forbidden.size === 0)) continue
    // Rows without a key cannot be looked up again.
    if (definition.key.length === 0 && !(action === 'destroy' && isCertain)) continue
    for (const batch of batchesOf(rows)) {
      const params = batch.map((row) => rowParam(definition, { ...row, ...moved }))
      const found = await read(system, definition).where(whereParams(definition, params)).rows()
      const now = new Map(found.map((row) => [rowParam(definition, row), row]))
      for (const [index, before] of batch.entries()) {
        const after = now.get(params[index] as string)
        const id = `${definition.name} ${params[index]}`
        if (isDeepStrictEqual(before, after) || (after && seen.has(id))) continue
        if (forbidden.has(rowParam(definition, before))) throw new ForbiddenCascade(path)
        seen.add(id)
        changes.push({ definition, before, after })
      }
    }
  }
  return changes
}
