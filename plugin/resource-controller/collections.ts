import type { Field } from '../../views-runtime/schema/field.js'
import { pathBelow } from '../../views-runtime/schema/read-input.js'
import { isSubmitted } from '../../views-runtime/schema/submitted.js'
import { type Definition, nestedAssociations } from '../models/definition.js'
import type { Change } from '../models/saving/plan-change.js'
import { Refusal } from '../models/saving/refusal.js'
import { selectRecords, sortsOf } from '../models/select-records.js'
import type { Row } from '../models/store.js'
import type { Exchange } from './exchange.js'

type Collections = Readonly<Record<string, readonly unknown[]>>

type Fields = ReadonlyMap<string, Field>

interface Reference {
  readonly foreignKey: string
  /** The foreign key, below the names of the rows that it is nested in: `rooms.kind_id`. */
  readonly path: string
  readonly target: Definition
}

/** The foreign keys among some fields, and among those of their nested rows. */
function referencesIn(
  definition: Definition,
  fields: Fields,
  path = '',
  seen = new Set<Fields>(),
): Reference[] {
  if (seen.has(fields)) return []
  seen.add(fields)
  const own = [...definition.associations.values()]
    .filter(({ kind, foreignKey }) => kind === 'belongsTo' && fields.has(foreignKey))
    .map(({ foreignKey, target }) => ({ foreignKey, target, path: pathBelow(path, foreignKey) }))
  const nested = nestedAssociations(definition, fields).flatMap((rows) =>
    referencesIn(rows.target, rows.fields, pathBelow(path, rows.name), seen),
  )
  return [...own, ...nested]
}

/** What the selects for some fields offer: what the `collections` step gives, or else every record. */
export async function collectionsFor(exchange: Exchange, fields: Fields): Promise<Collections> {
  const { definition, options, request } = exchange
  const given = (await options.collections?.(request)) ?? {}
  const all = new Map<Definition, Row[]>()
  const collections = { ...given }
  for (const { foreignKey, path, target } of referencesIn(definition, fields)) {
    if (given[path] ?? given[foreignKey]) continue
    const records = all.get(target) ?? (await selectRecords(target, { where: [], sorts: sortsOf(target) }))
    all.set(target, records)
    collections[path] = records
  }
  return collections
}

/** Refuses a foreign key that is changed to a record which its select does not offer. */
export function checkChoices(change: Change, offered: Collections): void {
  const { definition, record, values = {}, fields, nested } = change
  for (const { kind, foreignKey } of definition.associations.values()) {
    const path = pathBelow(change.path, foreignKey)
    const choices = offered[path.replace(/\.\d+(?=\.)/g, '')] ?? offered[foreignKey]
    const id = values[foreignKey] ?? null
    if (kind !== 'belongsTo' || !fields.has(foreignKey) || !choices || id === null) continue
    if (![record[foreignKey], ...choices.map(choiceValue)].map(String).includes(String(id))) {
      throw new Refusal(path, 'not_a_choice')
    }
  }
  for (const row of nested.flatMap(({ changes }) => changes)) checkChoices(row, offered)
}

/** A choice is a record, `{ value, label }`, or a value. */
function choiceValue(choice: unknown): unknown {
  return isSubmitted(choice) ? (choice.id ?? choice.value) : choice
}
