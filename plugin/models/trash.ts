import { type Criterion, some } from '../stores/joins/criterion.js'
import type { Association, Definition } from './definition.js'
import { nestingParents } from './foreign-keys.js'
import { tableFacts } from './table-facts.js'

// The trash of a model with `softDelete`: its rows that have a timestamp in that column. The Read seam leaves them out,
// and the Write seam sets the column in place of deleting.

/** Asks for trashed rows: beside the others, or in their place. */
export type Trashed = 'with' | 'only'

/**
 * What keeps trashed rows out of a query, and the rows that are nested in them. A record still finds the one that it
 * belongs to, and a trashed one its own nested rows.
 */
export async function trashCriteria(
  definition: Definition,
  via?: Association,
  trashed?: Trashed,
  children: readonly Definition[] = [],
): Promise<Criterion[]> {
  if (trashed === 'with' || via?.reachesTrash) return []
  const { softDelete } = definition.options
  const criteria: Criterion[] = softDelete
    ? [{ fields: [softDelete], predicate: 'null', value: !trashed }]
    : []
  if (trashed && !softDelete) return [{ anyOf: [] }]
  for (const { name, target, foreignKey, references } of nestingParents(definition)) {
    if (name === via?.inverse || children.includes(target)) continue
    const live = await trashCriteria(target, undefined, undefined, [...children, definition])
    if (live.length === 0) continue
    await tableFacts(target)
    const join = { store: target.store, own: foreignKey, other: references, isToOne: true, where: [] }
    criteria.push({ not: some([join], [{ not: live }]) })
  }
  return criteria
}
