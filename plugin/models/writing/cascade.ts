import { isDeepStrictEqual } from 'node:util'
import { keyParam } from '../../../views-runtime/records/key.js'
import { type Criterion, isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { type Dependent, dependentsOf, nameOf, type Table } from '../foreign-keys.js'
import { batchesOf, rowParam, whereParams } from '../reading/keys.js'
import { read } from '../reading/read.js'
import { copyOf, storedRecords, storedValues } from '../records.js'
import { ForbiddenCascade } from '../refusal.js'
import { system } from '../viewer.js'
import { isWatched } from '../watchers.js'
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

type CascadeRule = NonNullable<ReturnType<Writer['cascadeRule']>>

const wholeRowsAtOnce = 500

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
  readonly #changing = new Set<string>()

  constructor(writer: Writer, options: CascadeOptions) {
    this.#writer = writer
    this.#options = options
  }

  /** Of several models on one table, each has its say. */
  #rulesFor({ models, columns }: Dependent, action: Affected['action']): [Definition, CascadeRule][] {
    return models.flatMap((model): [Definition, CascadeRule][] => {
      const rule = this.#writer.cascadeRule(model, action, columns)
      return rule ? [[model, rule]] : []
    })
  }

  /** Whether these rows, or those that change with them, are links or are awaited by a rule or a hook. */
  async #matters(table: Dependent, action: Affected['action'], seen = new Set<unknown>()): Promise<boolean> {
    const { store, definition, isLink, columns } = table
    if (isLink || (definition && isWatched(definition)) || this.#rulesFor(table, action).length > 0)
      return true
    if (seen.has(store)) return false
    seen.add(store)
    for (const dependent of await dependentsOf(table)) {
      const next = action === 'destroy' ? actionOnDelete(dependent) : follows(dependent, columns) && 'update'
      if (next && (await this.#matters(dependent, next, seen))) return true
    }
    return false
  }

  /** Those of some rows that a rule forbids. Only a few are whole in memory at a time. */
  async #refusedAmong(
    dependent: Dependent,
    rows: readonly Row[],
    action: Affected['action'],
  ): Promise<Row[]> {
    const refused: Row[] = []
    for (const [model, rule] of this.#rulesFor(dependent, action)) {
      for (const batch of batchesOf(rows, wholeRowsAtOnce)) {
        const where = (): Criterion[] =>
          whereParams(
            model,
            batch.map((row) => rowParam(model, row)),
          )
        const records =
          model.key.length > 0
            ? await read(system, model).trashed('with').where(where()).records()
            : storedRecords(model, copyOf(batch) as Row[])
        refused.push(...(await rule(records)))
      }
    }
    return refused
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
    // The outcome of an uncertain one is told by comparing its rows.
    const isWhole =
      definition &&
      (isWatched(definition) || !isCertain || dependent.models.some(({ key }) => key.length === 0))
    const only = isWhole
      ? undefined
      : [...new Set([...(await this.#keysOf(dependent)), ...dependent.models.flatMap(({ key }) => key)])]
    const reading = { only, lock, forDelete: action === 'destroy' }
    await store.columns()
    for (const batch of batchesOf(parents)) {
      const where = referringTo(dependent, batch)
      const found = await store.select({ ...reading, where })
      const rows = await this.unseen(dependent, found, action)
      if (rows.length === 0) continue
      const refused = await this.#refusedAmong(dependent, rows, action)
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
      await this.#change(dependent, rows, isCertain, undefined)
  }

  /** Follows the keys that refer to changed columns. Without `values` these become null. */
  async followChanged(
    parents: Pick<Affected, keyof Table | 'rows' | 'isCertain'>,
    columns: readonly string[],
    values: Row | undefined,
  ): Promise<void> {
    for (const dependent of (await dependentsOf(parents)).filter((each) => follows(each, columns))) {
      const pairs = dependent.references.flatMap((name, at) =>
        columns.includes(name) ? [[dependent.columns[at], values?.[name] ?? null]] : [],
      )
      await this.#change(
        dependent,
        parents.rows,
        parents.isCertain,
        dependent.onUpdate === 'cascade' ? Object.fromEntries(pairs) : undefined,
      )
    }
  }

  async #change(
    dependent: Dependent,
    parents: readonly Row[],
    isCertain: boolean,
    moved: Row | undefined,
  ): Promise<void> {
    // Keys may lead round in a circle.
    const id = `${await dependent.store.tableId()} ${dependent.columns}`
    if (this.#changing.has(id)) return
    const known = this.cascade.length
    await this.add(dependent, parents, { action: 'update', isCertain, moved })
    this.#changing.add(id)
    for (const changed of this.cascade.slice(known))
      await this.followChanged(changed, moved ? Object.keys(moved) : dependent.columns, moved)
    this.#changing.delete(id)
  }
}

/** Whether the database changes a table's rows where some of the columns that they refer to change. */
function follows({ onUpdate, references }: Dependent, changed: readonly string[]): boolean {
  return onUpdate !== 'restrict' && references.some((column) => changed.includes(column))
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
    for (const dependent of (await dependentsOf(parents)).filter(
      ({ isLink, onDelete }) => !isLink && (onDelete === 'restrict' || onDelete === 'trigger'),
    )) {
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
  await planner.followChanged(
    { store: definition.store, definition, rows: [row], isCertain: true },
    Object.keys(values),
    values,
  )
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
      const found = await read(system, definition)
        .trashed('with')
        .where(whereParams(definition, params))
        .rows()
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
