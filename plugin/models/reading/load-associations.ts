import type { Field } from '../../../views-runtime/fields/field.js'
import { countedBy } from '../../../views-runtime/records/field-path.js'
import { keyOf } from '../../../views-runtime/records/key.js'
import { isChosen, mostFormRows } from '../../../views-runtime/records/model.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Row } from '../../stores/store.js'
import { type Association, type Definition, nestedAssociations } from '../definition.js'
import { InvalidQuery } from '../errors.js'
import { attach, holds, idsOf, isStored } from '../records.js'
import { tableFacts } from '../table-facts.js'
import { type Fetching, fetchAssociation, fetchCount, hasMoreThan } from './fetch-association.js'
import { allRows, type Sight } from './joins.js'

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
  definition: Definition,
  records: readonly Row[],
  include: readonly string[] = [],
  sight: Sight = allRows,
  shown?: readonly string[],
): Promise<void> {
  for (const path of include) {
    const [name = '', ...deeper] = path.split('.')
    if ((await tableFacts(definition)).columns.has(path) && path.endsWith('_count')) continue
    const counted = countedBy(definition, path)
    if (counted) {
      const lacking = records.filter((record) => !isLoaded(record, path))
      const counts = await fetchCount(counted, lacking, sight)
      for (const [index, record] of lacking.entries()) attach(record, path, counts[index])
      continue
    }
    const association = definition.associations.get(name)
    if (!association) {
      const advice =
        didYouMean(name, definition.associations.keys()) || ' Declare it under belongsTo or hasMany.'
      throw new InvalidQuery(definition.name, `there is no association "${name}" to include.${advice}`)
    }
    await load(definition, association, records, { sight, shown })
    if (deeper.length > 0)
      await loadAssociations(
        association.target,
        associatedWith(records, (record) => record[name]),
        [deeper.join('.')],
        sight,
        shown,
      )
  }
}

interface SchemaLoad {
  /** The rows that the schema nests. By default they are loaded. */
  readonly nested?: boolean
  /** The records that its foreign keys stand for. */
  readonly chosen?: boolean
  readonly sight?: Sight
  /** Says of a saved record's own lists whether one may stay unloaded, where it has too many rows for a form. */
  readonly spares?: (association: string) => boolean
}

/** Undefined where there is nothing to wait for. */
function loadChosen(
  owner: Definition,
  fields: ReadonlyMap<string, Field>,
  records: readonly Row[],
  { chosen = false, sight = allRows }: SchemaLoad,
): Promise<void> | undefined {
  let loading: Promise<void> | undefined
  for (const association of owner.associations.values()) {
    const isWanted = isChosen(association) && (chosen || association.kind === 'through')
    if (!isWanted || !fields.has(association.foreignKey)) continue
    const next = (): Promise<void> => load(owner, association, records, { sight })
    loading = loading ? loading.then(next) : next()
  }
  return loading
}

async function loadNested(definition: Definition, records: readonly Row[], how: SchemaLoad): Promise<void> {
  const { sight = allRows, spares } = how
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
    for (const association of nestedAssociations(owner, fields)) {
      const [record] = rows as [Row]
      const maySpare =
        rows === records && association.kind === 'hasMany' && spares?.(association.name) && isStored(record)
      if (
        maySpare &&
        !holds(record, association.name) &&
        (await hasMoreThan(mostFormRows, association, record))
      )
        continue
      await tableFacts(association.target)
      await load(owner, association, unseen, { sight })
      const below = associatedWith(unseen, (row) => row[association.name])
      await descend(association.target, association.fields, below)
    }
    await loadChosen(owner, fields, unseen, how)
  }

  await descend(definition, definition.fields, records)
}

/** Loads what a schema lists beside columns, to any depth. */
export function loadForSchema(
  definition: Definition,
  records: readonly Row[],
  how: SchemaLoad = {},
): Promise<void> | undefined {
  const { fields } = definition
  const hasNested = how.nested !== false && nestedAssociations(definition, fields).length > 0
  return hasNested ? loadNested(definition, records, how) : loadChosen(definition, fields, records, how)
}
