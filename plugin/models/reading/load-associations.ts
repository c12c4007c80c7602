import type { Field } from '../../../views-runtime/fields/field.js'
import { keyOf } from '../../../views-runtime/records/key.js'
import { countedBy, isChosen, maxFormRows } from '../../../views-runtime/records/model.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { isAmong } from '../../stores/joins/criterion.js'
import { valuesIn } from '../../stores/joins/follow-joins.js'
import type { Row } from '../../stores/store.js'
import { type Association, type Definition, nestedAssociations } from '../definition.js'
import { InvalidQuery, TooManyRows } from '../errors.js'
import { attach, holds, idsOf, isStored } from '../records.js'
import { tableFacts } from '../table-facts.js'
import type { Viewer } from '../viewer.js'
import { type Fetching, fetchAssociation } from './fetch-association.js'
import { countAssociated, read } from './read.js'

/** Whether a record has an association or a count in itself, be it as the inverse of another. */
export function isLoaded(record: Row, name: string): boolean {
  if (!Object.hasOwn(record, name)) return false
  return holds(record, name) || Object.getOwnPropertyDescriptor(record, name)?.writable === true
}

/** The records that some hold in one association, each once. */
export function associatedWith(records: readonly Row[], heldBy: (record: Row) => unknown): Row[] {
  const found = new Set<unknown>()
  for (const record of records) {
    const held = heldBy(record)
    if (Array.isArray(held)) for (const row of held) found.add(row)
    else if (held) found.add(held)
  }
  return [...found] as Row[]
}

/** Loads an association into those records that lack it. */
async function load(
  owner: Definition,
  association: Association,
  records: readonly Row[],
  how: Fetching,
): Promise<void> {
  const { name, kind, foreignKey, isPart } = association
  // A nested record is edited apart from the one that it may be the inverse of.
  const lacking = records.filter((record) => !(isPart ? holds : isLoaded)(record, name))
  if (lacking.length === 0) return
  const values = await fetchAssociation(owner, association, lacking, how)
  for (const [index, record] of lacking.entries()) {
    if (Object.hasOwn(record, name)) delete record[name]
    Object.defineProperty(record, name, {
      value: values[index],
      enumerable: true,
      writable: true,
      configurable: true,
    })
    if (kind === 'through' && owner.fields.has(foreignKey))
      record[foreignKey] = idsOf(association, values[index])
  }
}

/** Takes names such as `owner`, `rooms.windows` and `rooms_count`. */
export async function loadAssociations(
  viewer: Viewer,
  definition: Definition,
  records: readonly Row[],
  include: readonly string[] = [],
  shown?: readonly string[],
): Promise<void> {
  for (const path of include) {
    const [name = '', ...deeper] = path.split('.')
    if ((await tableFacts(definition)).columns.has(path) && path.endsWith('_count')) continue
    const counted = countedBy(definition, path)
    if (counted) {
      const lacking = records.filter((record) => !isLoaded(record, path))
      const counts = await countAssociated(viewer, counted, lacking)
      for (const [index, record] of lacking.entries()) attach(record, path, counts[index])
      continue
    }
    const association = definition.associations.get(name)
    if (!association) {
      const advice =
        didYouMean(name, definition.associations.keys()) || ' Declare it under belongsTo or hasMany.'
      throw new InvalidQuery(definition.name, `there is no association "${name}" to include.${advice}`)
    }
    await load(definition, association, records, { viewer, shown })
    if (deeper.length > 0)
      await loadAssociations(
        viewer,
        association.target,
        associatedWith(records, (record) => record[name]),
        [deeper.join('.')],
        shown,
      )
  }
}

interface SchemaLoad {
  /** The rows that the schema nests. By default they are loaded. */
  readonly nested?: boolean
  /** The records that its foreign keys stand for. */
  readonly chosen?: boolean
  /** Says of a saved record's own lists whether one may stay unloaded, where it has too many rows for a form. */
  readonly maySkip?: (association: string) => boolean
  /** By the field of its ids, the most links of the records' own many-to-many to load. One with more stays unloaded. */
  readonly maxLinks?: (field: string) => number | undefined
}

/** It reads one row at most. */
async function isTooLongForForm(viewer: Viewer, association: Association, record: Row): Promise<boolean> {
  const { target, foreignKey, references } = association
  const beyond = await read(viewer, target, association)
    .where([isAmong(foreignKey, valuesIn([record], references))])
    .rows({ only: [foreignKey], offset: maxFormRows, limit: 1 })
  return beyond.length > 0
}

/** Loads what a schema lists beside columns, to any depth. */
export async function loadForSchema(
  viewer: Viewer,
  definition: Definition,
  records: readonly Row[],
  { nested = true, chosen = false, maySkip, maxLinks }: SchemaLoad = {},
): Promise<void> {
  // A recursive schema ends where the rows do. Rows that form a ring are seen only once.
  const seen = new Map<ReadonlyMap<string, Field>, Set<unknown>>()

  async function descend(
    owner: Definition,
    fields: ReadonlyMap<string, Field>,
    rows: readonly Row[],
  ): Promise<void> {
    const ids = seen.get(fields) ?? new Set()
    const unseen = rows.filter((row) => !isStored(row) || !ids.has(keyOf(row)))
    if (unseen.length === 0) return
    seen.set(fields, new Set([...ids, ...unseen.map(keyOf)]))
    for (const association of nested ? nestedAssociations(owner, fields) : []) {
      const { name, kind, target } = association
      const [record] = rows as [Row]
      const isOptional =
        rows === records && kind === 'hasMany' && maySkip?.(name) && isStored(record) && !holds(record, name)
      if (isOptional && (await isTooLongForForm(viewer, association, record))) continue
      await tableFacts(target)
      await load(owner, association, unseen, { viewer })
      await descend(
        target,
        association.fields,
        associatedWith(unseen, (row) => row[name]),
      )
    }
    for (const association of owner.associations.values()) {
      const isWanted = isChosen(association) && (chosen || association.kind === 'through')
      if (!isWanted || !fields.has(association.foreignKey)) continue
      const most =
        rows === records && association.kind === 'through' ? maxLinks?.(association.foreignKey) : undefined
      const limit = most === undefined ? undefined : { rows: most, advice: '' }
      await load(owner, association, unseen, { viewer, limit }).catch((error) => {
        if (!(error instanceof TooManyRows)) throw error
      })
    }
  }

  await descend(definition, definition.fields, records)
}
