import type { Field } from '../../../views-runtime/fields/field.js'
import { keyOf, keyText } from '../../../views-runtime/records/key.js'
import type { SearchValue } from '../../../views-runtime/search/search.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Row } from '../../stores/store.js'
import { type Association, type Definition, nestedAssociations } from '../definition.js'
import { InvalidModel, InvalidQuery } from '../errors.js'
import { collectionOf, isStored } from '../records.js'
import { tableFacts } from '../table-facts.js'
import { selectRecords, sortsOf } from './select-records.js'

async function fetchAssociation(
  owner: Definition,
  association: Association,
  records: readonly Row[],
): Promise<void> {
  const { name, kind, target, foreignKey, references, order } = association
  const [ownKey, targetKey] = kind === 'belongsTo' ? [foreignKey, references] : [references, foreignKey]
  if (records.some((record) => isStored(record) && !(ownKey in record))) {
    throw new InvalidModel(
      owner.name,
      `its association "${name}" needs the column "${ownKey}". Add it, or correct its ${ownKey === foreignKey ? 'foreignKey' : 'references'}.`,
    )
  }
  const keys = [...new Set(records.flatMap((record) => (record[ownKey] ?? []) as SearchValue))]
  const where = [{ fields: [targetKey], predicate: 'in', value: keys }] as const
  const found = keys.length > 0 ? await selectRecords(target, { where, sorts: sortsOf(target, order) }) : []

  const groups = new Map(keys.map((key): [string, Row[]] => [keyText(key), []]))
  for (const row of found) groups.get(keyText(row[targetKey]))?.push(row)
  for (const record of records) {
    const rows = (record[ownKey] !== null && groups.get(keyText(record[ownKey]))) || []
    record[name] = kind === 'belongsTo' ? (rows[0] ?? null) : collectionOf(association, record, [...rows])
  }
}

/** Loads an association for those records that lack it, in one query, and gives the associated records of all. */
async function load(owner: Definition, association: Association, records: readonly Row[]): Promise<Row[]> {
  await fetchAssociation(
    owner,
    association,
    records.filter((record) => !Object.hasOwn(record, association.name)),
  )
  return records.flatMap((record) => (record[association.name] ?? []) as Row[])
}

/** Takes names such as `owner` and `rooms.windows`. */
export async function loadAssociations(
  definition: Definition,
  records: readonly Row[],
  include: readonly string[] = [],
): Promise<void> {
  for (const path of include) {
    const [name = '', ...deeper] = path.split('.')
    const association = definition.associations.get(name)
    if (!association) {
      const advice =
        didYouMean(name, definition.associations.keys()) || ' Declare it under belongsTo or hasMany.'
      throw new InvalidQuery(definition.name, `there is no association "${name}" to include.${advice}`)
    }
    const associated = await load(definition, association, records)
    if (deeper.length > 0) await loadAssociations(association.target, associated, [deeper.join('.')])
  }
}

/**
 * Loads the rows that a schema nests, to any depth. With `chosen`, also the records that its foreign keys stand for.
 */
export async function loadForSchema(
  definition: Definition,
  records: readonly Row[],
  { nested = true, chosen = false }: { readonly nested?: boolean; readonly chosen?: boolean } = {},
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
    for (const association of chosen ? owner.associations.values() : []) {
      if (association.kind === 'belongsTo' && fields.has(association.foreignKey))
        await load(owner, association, unseen)
    }
    for (const association of nested ? nestedAssociations(owner, fields) : []) {
      await tableFacts(association.target)
      await descend(association.target, association.fields, await load(owner, association, unseen))
    }
  }

  await descend(definition, definition.fields, records)
}
