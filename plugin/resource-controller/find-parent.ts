import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import type { Access } from '../access/access.js'
import { UnrelatedParent } from '../access/errors.js'
import { linkToParent, type ParentLink } from '../access/parent-link.js'
import { admitParents } from '../access/route-access.js'
import { type Definition, definitionOf } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { whereParam, whereRecord } from '../models/reading/keys.js'
import { tableFacts } from '../models/table-facts.js'
import { filtersOf } from '../models/where.js'
import type { Row } from '../stores/store.js'

interface Parentage {
  /** Undefined where the route is not nested, or its parent has no model. */
  readonly parent?: object
  /** What a child of that parent holds: `{ book_id: 3 }`. */
  readonly keys: Row
}

/** A parent whose column is null has no children, and not all the orphans. */
function childKeys({ foreignKey, references }: ParentLink, parent: Row): Row {
  return { [foreignKey]: parent[references] === null ? [] : parent[references] }
}

/** Follows the path from the outermost parent inwards, so that each must be a child of the one before. */
async function nestingIn(
  child: Definition,
  parents: readonly RecordParam[],
  access: Access,
): Promise<Parentage> {
  const { visit } = access
  const innermost = parents.at(-1)
  if (innermost === undefined) return { keys: {} }
  const { param, resource, field } = innermost
  const link = await linkToParent(child, innermost, visit.site)
  if (!link || (!link.target && field !== 'id')) {
    throw new UnrelatedParent((visit.route as ActionRoute).path, child.name, resource, param)
  }

  const { foreignKey, target } = link
  const value = visit.params[param] as string
  if (!target) {
    await admitParents(access, parents)
    const isNumber =
      (await tableFacts(child)).columns.get(foreignKey) === 'integer' && /^[1-9]\d{0,14}$/.test(value)
    return { keys: { [foreignKey]: isNumber ? Number(value) : value } }
  }
  const { keys } = await nestingIn(target, parents.slice(0, -1), access)
  const named = [...filtersOf(target.name, keys), ...whereParam(target, field, value)]
  const parent = await access.visibleAmong(target, named).first()
  if (!parent) throw new RecordNotFound(resource)
  return { parent, keys: childKeys(link, parent) }
}

/** The record that the request's route is nested in. `find` is the app's own way to it. */
export async function findParent(
  child: Definition,
  access: Access,
  find?: () => unknown,
): Promise<Parentage> {
  const { visit } = access
  const parents = (visit.route as ActionRoute).parents.filter(
    ({ param }) => visit.params[param] !== undefined,
  )
  const innermost = parents.at(-1)
  if (!find || !innermost) return nestingIn(child, parents, access)

  const parent = (await find()) as Row | null | undefined
  const model = definitionOf(parent)
  if (!parent || (model && !(await access.visibleAmong(model, whereRecord(model, parent)).includes(parent))))
    throw new RecordNotFound(innermost.resource)
  await admitParents(access, model ? parents.slice(0, -1) : parents)
  const link = await linkToParent(child, innermost, visit.site)
  return { parent, keys: link ? childKeys(link, parent) : {} }
}
