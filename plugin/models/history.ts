import { isDeepStrictEqual } from 'node:util'
import type { Field } from '../../views-runtime/fields/field.js'
import { isPassword, isSecretValue } from '../../views-runtime/fields/secrets.js'
import { isSubmitted } from '../../views-runtime/fields/values/submitted.js'
import { keyOf } from '../../views-runtime/records/key.js'
import { hasOwnText } from '../../views-runtime/texts/labels.js'
import { isAmong } from '../stores/joins/criterion.js'
import { valuesIn } from '../stores/joins/follow-joins.js'
import type { Row } from '../stores/store.js'
import { createDefinition } from './defining/create-definition.js'
import { type Association, type Definition, definitionOf, nestedAssociations } from './definition.js'
import { InvalidModel } from './errors.js'
import type { WriteEvent } from './model-options.js'
import { columnsOf } from './reading/criteria.js'
import { rowParam } from './reading/keys.js'
import { read } from './reading/read.js'
import { newRecord, storedRecord, storedValues } from './records.js'
import { tableFacts } from './table-facts.js'
import { system } from './viewer.js'
import { watchWrites } from './watchers.js'
import { filtersOf } from './where.js'
import { systemWriter } from './writing/change.js'
import { writeChange } from './writing/write.js'

// The history of a model with `history: true`: one entry for each change of a record, its nested rows or its links.
// It watches the Write seam, and writes and reads its entries as any model would.

export const historyTable = 'record_history'

/** The rows whose changes count as a record's: its own, those nested in it, and its links. */
export interface Part {
  /** The associations that lead there, as a field path. Empty for the record itself. */
  readonly path: string
  readonly via: readonly Association[]
  readonly definition: Definition
  readonly fields: ReadonlyMap<string, Field>
  /** Set for links: the many-to-many that they make. */
  readonly through?: Association
}

function partsIn(part: Part, around: readonly Part['fields'][] = []): Part[] {
  const { definition, fields } = part
  const inner = (association: Association, more: Pick<Part, 'fields' | 'through'>): Part => {
    const via = [...part.via, association]
    return { path: via.map(({ name }) => name).join('.'), via, definition: association.target, ...more }
  }
  const nested = around.includes(fields) ? [] : nestedAssociations(definition, fields)
  const links = [...definition.associations.values()].flatMap((through) => {
    const [rows, source] = through.steps ?? []
    const isLink = rows?.isPart && !definition.fields.has(rows.name) && source?.kind === 'belongsTo'
    return isLink ? inner(rows, { fields: new Map(), through }) : []
  })
  return [part, ...links, ...nested.flatMap((rows) => partsIn(inner(rows, rows), [...around, fields]))]
}

const histories = new WeakMap<Definition, History>()

export function historyOf(definition: Definition): History | undefined {
  return histories.get(definition)
}

export function keepHistory(definition: Definition): void {
  const history = new History(definition)
  histories.set(definition, history)
  watchWrites(definition, (changed) =>
    history.parts
      .filter((part) => part.definition === changed)
      .map((part) => history.note.bind(history, part)),
  )
}

export interface Entry {
  readonly part: Part
  readonly time: Date
  /** `resource` is empty unless the actor was a model's record. */
  readonly actor: { readonly resource: string; readonly key: string; readonly name: string } | undefined
  /** The row as a record, with the values that the entry holds. Undefined where there was none. */
  readonly before: Row | undefined
  readonly after: Row | undefined
  /** The columns that changed, and whose values were not kept. */
  readonly secrets: readonly string[]
}

const anyInput = {
  '~standard': { version: 1, vendor: 'magic-resource', validate: (value: unknown) => ({ value }) },
} as const

class History {
  readonly #owner: Definition
  readonly #entries: Definition
  #parts: Part[] | undefined

  constructor(owner: Definition) {
    const store = owner.store.otherTable(historyTable)
    if (!store)
      throw new InvalidModel(owner.name, 'its history needs a kyselyStore, in whose database it is kept.')
    this.#owner = owner
    this.#entries = createDefinition(historyTable, { schema: anyInput, store })
  }

  get parts(): readonly Part[] {
    this.#parts ??= partsIn({ path: '', via: [], definition: this.#owner, fields: this.#owner.fields })
    return this.#parts
  }

  async requireTable(): Promise<void> {
    try {
      await tableFacts(this.#entries)
    } catch (error) {
      if (Object(error).code !== 'FST_MAGIC_UNKNOWN_TABLE') throw error
      const step = 'Run "magic-resource generate history", and migrate.'
      throw new InvalidModel(this.#owner.name, `its history needs the table "${historyTable}". ${step}`)
    }
  }

  /** The params of the records that a row is a part of. One that is being deleted has its own last entry. */
  async #ownersOf({ via }: Part, row: Row | undefined): Promise<string[]> {
    let rows = row ? [row] : []
    for (const [index, association] of [...via.entries()].reverse()) {
      const [own, other] = columnsOf(association)
      const values = valuesIn(rows, other)
      const holders = read(system, via[index - 1]?.target ?? this.#owner).trashed('with')
      rows = values.length === 0 ? [] : await holders.where([isAmong(own, values)]).rows()
    }
    return rows.map((each) => rowParam(this.#owner, each))
  }

  async note(part: Part, event: WriteEvent): Promise<void> {
    await this.requireTable()
    const [before, after] = [event.before, event.after].map((record) => record && storedValues(record))
    const [from, to] = [await this.#ownersOf(part, before), await this.#ownersOf(part, after)]
    const definition = this.#entries
    // A row that moves is taken from one record, and added to another.
    for (const record of new Set([...from, ...to])) {
      const [was, is] = [from.includes(record) ? before : undefined, to.includes(record) ? after : undefined]
      const changes = await changesOf(part, was, is)
      if (!changes) continue
      const kind = was ? (is ? 'update' : 'destroy') : 'create'
      const values = {
        resource: this.#owner.name,
        record,
        part: part.path,
        kind,
        at: new Date(),
        ...changes,
        ...signed(event),
      }
      const change = { definition, fields: definition.fields, path: '', values, nested: [] }
      await writeChange(systemWriter, { ...change, record: newRecord(definition) })
    }
  }

  /** A record's entries, the newest first, in batches. They end where its key belonged to an earlier record. */
  async *entriesOf(record: Row): AsyncGenerator<Entry[]> {
    await this.requireTable()
    const own = filtersOf(historyTable, { resource: this.#owner.name, record: rowParam(this.#owner, record) })
    for (let older = {}, isOver = false; !isOver; ) {
      const rows = await read(system, this.#entries)
        .where([...own, ...filtersOf(historyTable, older)])
        .rows({ sorts: [{ field: 'id', direction: 'desc' }], limit: 100 })
      const end = rows.findIndex(({ part, kind }) => part === '' && kind !== 'update')
      isOver = end >= 0 || rows.length < 100
      older = { id: { lt: rows.at(-1)?.id } }
      const entries: Entry[] = []
      for (const row of end < 0 ? rows : rows.slice(0, end + Number(rows[end]?.kind === 'create'))) {
        const part = this.parts.find(({ path }) => path === row.part)
        if (part)
          entries.push(
            await entryOf(row, part, part.path || row.kind !== 'update' ? {} : (storedValues(record) as Row)),
          )
      }
      yield entries
    }
  }
}

/** What is kept of a value: nothing of a secret or of bytes, at any depth. */
function kept(table: string, name: string, value: unknown, field: Field | undefined): unknown {
  if (value === null || value === undefined) return null
  const isSecret = isPassword(name, field) || (!field?.choices && isSecretValue(table, name, value))
  if ((isSecret && typeof value !== 'boolean' && !(value instanceof Date)) || ArrayBuffer.isView(value))
    return undefined
  if (typeof value === 'bigint') return String(value)
  const { items, fields } = field?.structure ?? field ?? {}
  if (Array.isArray(value)) return value.map((item) => kept(table, name, item, items))
  if (value instanceof Date || !isSubmitted(value)) return value
  const entries = Object.entries(value).map(([key, inner]) => [
    key,
    kept('', key, inner, fields?.get(key) ?? items),
  ])
  return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined))
}

/**
 * `changes` has `[before, after]` by column, or `null` for a secret. `unchanged` has the other columns, where they are
 * needed to name a row or to run `afterLoad`. Undefined where only the model's own bookkeeping has changed.
 */
async function changesOf(
  { definition, path }: Part,
  before: Row | undefined,
  after: Row | undefined,
): Promise<Row | undefined> {
  const { name: table, fields, key, options } = definition
  const { createdAt, updatedAt, lockVersion } = await tableFacts(definition)
  // What `beforeSave` makes of a password may be in a column of any name.
  const takesPassword = [...fields].some(([name, field]) => isPassword(name, field))
  function keep(name: string, value: unknown): unknown {
    if (key.includes(name)) return kept('', '', value, undefined)
    const isDerived = takesPassword && !fields.has(name) && typeof value === 'string'
    return isDerived ? undefined : kept(table, name, value, fields.get(name))
  }
  const [changes, unchanged]: [Row, Row] = [{}, {}]
  for (const name of Object.keys({ ...before, ...after })) {
    if ([createdAt, updatedAt, lockVersion].includes(name)) continue
    const pair = [keep(name, before?.[name]), keep(name, after?.[name])]
    if (isDeepStrictEqual(before?.[name] ?? null, after?.[name] ?? null)) unchanged[name] = pair[0]
    else changes[name] = pair.includes(undefined) || isDeepStrictEqual(pair[0], pair[1]) ? null : pair
  }
  if (Object.keys(changes).length === 0) return undefined
  return {
    changes: JSON.stringify(changes),
    unchanged: path || options.afterLoad ? JSON.stringify(unchanged) : null,
  }
}

/** Of an actor, only the key and the name are kept. */
function signed({ actor }: WriteEvent): Row {
  if (actor === undefined || actor === null) return {}
  if (typeof actor !== 'object') return { name: String(actor) }
  const { name, email } = actor as Row
  const key = keyOf(actor) ?? ''
  const label = hasOwnText(actor) ? actor : (name ?? email ?? `#${key}`)
  return { actor: `${definitionOf(actor)?.name ?? ''}/${key}`, name: String(label) }
}

/** `current` fills in the columns that the entry does not hold. */
async function entryOf(row: Row, part: Part, current: Row): Promise<Entry> {
  const { columns } = await tableFacts(part.definition)
  const changes = Object.entries<[unknown, unknown] | null>(JSON.parse(row.changes as string))
  const revived = ([name, value]: readonly [string, unknown]): [string, unknown] => [
    name,
    typeof value === 'string' && columns.get(name) === 'datetime' ? new Date(value) : value,
  ]
  function side(index: 0 | 1): Row {
    const changed = changes.flatMap(([name, pair]) => (pair ? [[name, pair[index]] as const] : []))
    const held = [...Object.entries(JSON.parse((row.unchanged as string | null) ?? '{}')), ...changed]
    const blank = [...columns.keys()].map((name) => [name, current[name] ?? null])
    const values = Object.fromEntries([...blank, ...held.map(revived)])
    try {
      return storedRecord(part.definition, values)
    } catch {
      // `afterLoad` may need a column that was not kept.
      return newRecord(part.definition, values)
    }
  }
  const [, resource = '', key = ''] = /^(.*?)\/(.*)/s.exec(String(row.actor)) ?? []
  return {
    part,
    time: row.at as Date,
    actor: typeof row.name === 'string' ? { resource, key, name: row.name } : undefined,
    before: row.kind === 'create' ? undefined : side(0),
    after: row.kind === 'destroy' ? undefined : side(1),
    secrets: changes.flatMap(([column, pair]) => (pair ? [] : column)),
  }
}
