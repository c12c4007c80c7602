import type { Field } from '../../views-runtime/schema/field.js'
import { pathBelow } from '../../views-runtime/schema/read-input.js'
import { type Definition, definitionOf, nestedAssociations } from '../models/definition.js'
import type { Change } from '../models/saving/plan-change.js'
import { Refusal } from '../models/saving/refusal.js'
import { selectRecords, sortsOf } from '../models/select-records.js'
import type { Row } from '../models/store.js'
import type { Exchange } from './exchange.js'

export type Collections = Readonly<Record<string, readonly unknown[]>>

type Fields = ReadonlyMap<string, Field>

/** The model behind each foreign key among some fields, and among those of their nested rows. */
function chosenModels(
  definition: Definition,
  fields: Fields,
  seen = new Set<Fields>(),
): [string, Definition][] {
  if (seen.has(fields)) return []
  seen.add(fields)
  const own = [...definition.associations.values()]
    .filter(({ kind, foreignKey }) => kind === 'belongsTo' && fields.has(foreignKey))
    .map(({ foreignKey, target }): [string, Definition] => [foreignKey, target])
  const nested = nestedAssociations(definition, fields).flatMap((rows) =>
    chosenModels(rows.target, rows.fields, seen),
  )
  return [...own, ...nested]
}

/** What the selects for some fields offer: what the `collections` step gives, or else every record. */
export async function collectionsFor(exchange: Exchange, fields: Fields): Promise<Collections> {
  const { definition, options, request } = exchange
  const collections = { ...(await options.collections?.(request)) }
  for (const [key, target] of chosenModels(definition, fields)) {
    collections[key] ??= await selectRecords(target, { where: [], sorts: sortsOf(target) })
  }
  return collections
}

/** Refuses a foreign key that is changed to a record which its select does not offer. */
export function checkChoices(
  { definition, record, values = {}, path, fields, nested }: Change,
  offered: Collections,
): void {
  for (const { kind, foreignKey } of definition.associations.values()) {
    const [choices, id] = [offered[foreignKey], values[foreignKey] ?? null]
    if (kind !== 'belongsTo' || !fields.has(foreignKey) || !choices?.every(definitionOf)) continue
    const allowed = [record[foreignKey], ...choices.map((choice) => (choice as Row).id)]
    if (id !== null && !allowed.map(String).includes(String(id))) {
      throw new Refusal(pathBelow(path, foreignKey), 'not_a_choice')
    }
  }
  for (const row of nested.flatMap(({ changes }) => changes)) checkChoices(row, offered)
}
