import { camelize } from '../../views-runtime/inflector.js'
import type { ActionRoute, RecordParam } from '../../views-runtime/paths/route.js'
import type { Visit } from '../../views-runtime/visit.js'
import type { Definition } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { selectRecords } from '../models/select-records.js'
import type { Row } from '../models/store.js'
import { filtersOf } from '../models/where.js'
import { UnrelatedParent } from './errors.js'

interface Nesting {
  /** Undefined where the route is not nested, or its parent has no model. */
  readonly parent?: object
  /** What a child of that parent holds: `{ book_id: 3 }`. */
  readonly keys: Readonly<Record<string, string | number>>
}

interface Tie {
  readonly foreignKey: string
  readonly target: Definition | undefined
}

/** How a model refers to a parent: by its `belongsTo`, the parent's `hasMany`, or a column named like the param. */
async function tieTo(
  child: Definition,
  { param, resource }: RecordParam,
  visit: Visit,
): Promise<Tie | undefined> {
  const spellings = [param, camelize(param)]
  const owners = [...child.associations.values()].filter(
    ({ kind, target }) => kind === 'belongsTo' && target.name === resource,
  )
  const named = owners.find(({ foreignKey }) => spellings.includes(foreignKey))
  if (named ?? owners.length === 1) return named ?? owners[0]

  const target = visit.site.models.get(resource) as Definition | undefined
  const [list, ...others] = [...(target?.associations.values() ?? [])].filter(
    (association) => association.kind === 'hasMany' && association.target === child,
  )
  const columns = await child.store.columns()
  const foreignKey =
    list && others.length === 0 ? list.foreignKey : spellings.find((name) => columns.has(name))
  return foreignKey === undefined ? undefined : { foreignKey, target }
}

/** Follows the path from the outermost parent inwards, so that each must be a child of the one before. */
async function nestingIn(child: Definition, parents: readonly RecordParam[], visit: Visit): Promise<Nesting> {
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
      (await child.store.columns()).get(foreignKey) === 'integer' && /^[1-9]\d{0,14}$/.test(value)
    return { keys: { [foreignKey]: isNumber ? Number(value) : value } }
  }
  const { keys } = await nestingIn(target, parents.slice(0, -1), visit)
  const [parent] = await selectRecords(target, {
    where: filtersOf(target.name, { ...keys, [field]: value }),
    limit: 1,
  })
  if (!parent) throw new RecordNotFound(resource)
  return { parent, keys: { [foreignKey]: parent.id as number } }
}

/** The record that the request's route is nested in. `find` is the app's own way to it. */
export async function findParent(child: Definition, visit: Visit, find?: () => unknown): Promise<Nesting> {
  const parents = (visit.route as ActionRoute).parents.filter(
    ({ param }) => visit.params[param] !== undefined,
  )
  const innermost = parents.at(-1)
  if (!find || !innermost) return nestingIn(child, parents, visit)

  const parent = (await find()) as Row | null | undefined
  if (!parent) throw new RecordNotFound(innermost.resource)
  const tie = await tieTo(child, innermost, visit)
  return { parent, keys: tie ? { [tie.foreignKey]: parent.id as number } : {} }
}
