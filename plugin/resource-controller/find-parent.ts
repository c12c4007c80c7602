import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import type { Visit } from '../../views-runtime/core/visit.js'
import { tieBetween } from '../../views-runtime/records/model.js'
import { camelize } from '../../views-runtime/words/inflector.js'
import type { Definition } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { selectRecords } from '../models/reading/select-records.js'
import { whereParam } from '../models/reading/where-key.js'
import { tableFacts } from '../models/table-facts.js'
import { filtersOf } from '../models/where.js'
import type { Row } from '../stores/store.js'
import { UnrelatedParent } from './errors.js'

interface Parentage {
  /** Undefined where the route is not nested, or its parent has no model. */
  readonly parent?: object
  /** What a child of that parent holds: `{ book_id: 3 }`. */
  readonly keys: Row
}

interface Tie {
  readonly foreignKey: string
  readonly references: string
  readonly target: Definition | undefined
}

/** How a model refers to a parent: by its `belongsTo`, the parent's `hasMany`, or a column named like the param. */
export async function tieTo(child: Definition, slot: RecordParam, visit: Visit): Promise<Tie | undefined> {
  const target = visit.site.models.get(slot.resource) as Definition | undefined
  const association = tieBetween(child, slot, target)
  if (association)
    return {
      ...association,
      target: association.kind === 'belongsTo' ? (association.target as Definition) : target,
    }
  const { columns } = await tableFacts(child)
  const foreignKey = [slot.param, camelize(slot.param)].find((name) => columns.has(name))
  const [references, ...others] = target?.key ?? ['id']
  return foreignKey && references && others.length === 0 ? { foreignKey, references, target } : undefined
}

/** A parent whose column is null has no children, and not all the orphans. */
function childKeys({ foreignKey, references }: Tie, parent: Row): Row {
  return { [foreignKey]: parent[references] === null ? [] : parent[references] }
}

/** Follows the path from the outermost parent inwards, so that each must be a child of the one before. */
async function nestingIn(
  child: Definition,
  parents: readonly RecordParam[],
  visit: Visit,
): Promise<Parentage> {
  const innermost = parents.at(-1)
  if (innermost === undefined) return { keys: {} }
  const { param, resource, field } = innermost
  const tie = await tieTo(child, innermost, visit)
  if (!tie || (!tie.target && field !== 'id')) {
    throw new UnrelatedParent((visit.route as ActionRoute).path, child.name, resource, param)
  }

  const { foreignKey, target } = tie
  const value = visit.params[param] as string
  if (!target) {
    const isNumber =
      (await tableFacts(child)).columns.get(foreignKey) === 'integer' && /^[1-9]\d{0,14}$/.test(value)
    return { keys: { [foreignKey]: isNumber ? Number(value) : value } }
  }
  const { keys } = await nestingIn(target, parents.slice(0, -1), visit)
  const [parent] = await selectRecords(target, {
    where: [...filtersOf(target.name, keys), ...whereParam(target, field, value)],
    limit: 1,
  })
  if (!parent) throw new RecordNotFound(resource)
  return { parent, keys: childKeys(tie, parent) }
}

/** The record that the request's route is nested in. `find` is the app's own way to it. */
export async function findParent(child: Definition, visit: Visit, find?: () => unknown): Promise<Parentage> {
  const parents = (visit.route as ActionRoute).parents.filter(
    ({ param }) => visit.params[param] !== undefined,
  )
  const innermost = parents.at(-1)
  if (!find || !innermost) return nestingIn(child, parents, visit)

  const parent = (await find()) as Row | null | undefined
  if (!parent) throw new RecordNotFound(innermost.resource)
  const tie = await tieTo(child, innermost, visit)
  return { parent, keys: tie ? childKeys(tie, parent) : {} }
}
