import type { Inflector } from '../../../../views-runtime/words/inflector.js'
import type { CatalogColumn, CatalogTable } from '../../catalog/catalog.js'
import { recordMembers } from '../../code/names.js'
import type { AssociationPlan, Link, ResourcePlan } from './plan-table.js'

/** A join table without a key, as Rails makes them, could otherwise only be listed. */
export function withPairAsKey(table: CatalogTable): CatalogTable {
  const { keys, columns, foreignKeys, isView } = table
  const pair = columns.map(({ name }) => name)
  const refers = (name: string): boolean => foreignKeys.some((key) => key.columns.join() === name)
  return !isView && keys.length === 0 && pair.length === 2 && pair.every(refers)
    ? { ...table, keys: [pair] }
    : table
}

/** The two foreign keys of a pure join table. Empty for any other table. */
function endsOf(plan: ResourcePlan, links: readonly Link[]): Link[] {
  const ends = links.filter(({ child }) => child.table === plan.table)
  const isOwnKey = ({ foreignKey }: Link): boolean => plan.table.keys.some((key) => key.join() === foreignKey)
  return plan.canCreate &&
    !plan.softDelete &&
    ends.length === 2 &&
    plan.fields.length === 2 &&
    !ends.some(isOwnKey)
    ? ends
    : []
}

function withThrough(
  owner: ResourcePlan,
  join: ResourcePlan,
  [near, far]: readonly [Link, Link],
  inflector: Inflector,
): ResourcePlan {
  const keyOf = ({ foreignKey, name }: AssociationPlan): string => foreignKey ?? `${name}_id`
  const source = join.belongsTo.find((each) => keyOf(each) === far.foreignKey) as AssociationPlan
  const via = owner.hasMany.find(
    ({ target, foreignKey = near.foreignKey, through }) =>
      !through && target === join.names && foreignKey === near.foreignKey,
  ) as AssociationPlan
  const idsOf = (name: string): string => `${inflector.singular(name)}_ids`
  const taken = [
    ...recordMembers,
    ...[...owner.table.columns, ...owner.belongsTo, ...owner.hasMany].map(({ name }) => name),
  ]
  const plain = inflector.plural(source.name)
  const name = [plain, `linked_${plain}`, `${via.name}_${plain}`].find(
    (each) => !taken.includes(each) && !taken.includes(idsOf(each)),
  )
  if (name === undefined) return owner
  const association = {
    name,
    target: far.parent.names,
    through: via.name,
    source: near.parent === far.parent ? source.name : undefined,
  }
  const planned = { ...owner, hasMany: [...owner.hasMany, association] }
  if (owner.isReadOnly) return planned
  const column = join.fields.find((field) => field.name === far.foreignKey) as CatalogColumn
  return { ...planned, ids: [...owner.ids, { name: idsOf(name), column }] }
}

/** Adds a many-to-many association to the tables at both ends of each pure join table. */
export function withManyToMany(
  resources: readonly ResourcePlan[],
  links: readonly Link[],
  inflector: Inflector,
): ResourcePlan[] {
  const plans = new Map(resources.map((plan) => [plan.table, plan]))
  for (const join of resources) {
    const [first, second] = endsOf(join, links)
    if (!first || !second || !plans.has(first.parent.table) || !plans.has(second.parent.table)) continue
    plans.set(join.table, { ...(plans.get(join.table) as ResourcePlan), isJoin: true })
    for (const ends of [
      [first, second],
      [second, first],
    ] as const) {
      const { table } = ends[0].parent
      plans.set(table, withThrough(plans.get(table) as ResourcePlan, join, ends, inflector))
    }
  }
  return [...plans.values()]
}
