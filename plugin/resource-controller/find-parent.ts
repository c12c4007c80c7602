import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import { type AccessVisit, admitParents, isAmongRows } from '../access/admit.js'
import { UnrelatedParent } from '../access/errors.js'
import { type Tie, tieTo } from '../access/ties.js'
import { type Definition, definitionOf } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { selectRecords } from '../models/reading/select-records.js'
import { whereParam } from '../models/reading/where-key.js'
import { tableFacts } from '../models/table-facts.js'
import { filtersOf } from '../models/where.js'
import type { Row } from '../stores/store.js'

export interface Parentage {
  /** Undefined where the route is not nested, or its parent has no model. */
  readonly parent?: object
  /** What a child of that parent holds: `{ book_id: 3 }`. */
  readonly keys: Row
}

/** A parent whose column is null has no children, and not all the orphans. */
function childKeys({ foreignKey, references }: Tie, parent: Row): Row {
  return { [foreignKey]: parent[references] === null ? [] : parent[references] }
}

/** Follows the path from the outermost parent inwards, so that each must be a child of the one before. */
async function nestingIn(
  child: Definition,
  parents: readonly RecordParam[],
  visit: AccessVisit,
): Promise<Parentage> {
  const innermost = parents.at(-1)
  if (innermost === undefined) return { keys: {} }
  const { param, resource, field } = innermost
  const tie = await tieTo(child, innermost, visit.site)
  if (!tie || (!tie.target && field !== 'id')) {
    throw new UnrelatedParent((visit.route as ActionRoute).path, child.name, resource, param)
  }

  const { foreignKey, target } = tie
  const value = visit.params[param] as string
  if (!target) {
    await admitParents(visit, parents)
    const isNumber =
      (await tableFacts(child)).columns.get(foreignKey) === 'integer' && /^[1-9]\d{0,14}$/.test(value)
    return { keys: { [foreignKey]: isNumber ? Number(value) : value } }
  }
  const { keys } = await nestingIn(target, parents.slice(0, -1), visit)
  const [parent] = await selectRecords(target, {
    where: [
      ...filtersOf(target.name, keys),
      ...whereParam(target, field, value),
      ...(await visit.access.sight(target)),
    ],
    limit: 1,
  })
  if (!parent) throw new RecordNotFound(resource)
  return { parent, keys: childKeys(tie, parent) }
}

/** The record that the request's route is nested in. `find` is the app's own way to it. */
export async function findParent(
  child: Definition,
  visit: AccessVisit,
  find?: () => unknown,
): Promise<Parentage> {
  const parents = (visit.route as ActionRoute).parents.filter(
    ({ param }) => visit.params[param] !== undefined,
  )
  const innermost = parents.at(-1)
  if (!find || !innermost) return nestingIn(child, parents, visit)

  const parent = (await find()) as Row | null | undefined
  const model = definitionOf(parent)
  if (!parent || (model && !(await isAmongRows(model, parent, await visit.access.sight(model)))))
    throw new RecordNotFound(innermost.resource)
  await admitParents(visit, model ? parents.slice(0, -1) : parents)
  const tie = await tieTo(child, innermost, visit.site)
  return { parent, keys: tie ? childKeys(tie, parent) : {} }
}
