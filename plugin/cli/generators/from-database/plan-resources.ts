import type { Inflector } from '../../../../views-runtime/words/inflector.js'
import type { CatalogColumn, CatalogTable, ForeignKey, Omission } from '../../catalog/catalog.js'
import type { DatabaseTables } from '../../catalog/read-database.js'
import { firstFree, type GeneratedNames, plainName, recordMembers } from '../../code/names.js'
import { habitsOf, withTimestampFormats } from './guesses.js'
import { withManyToMany, withPairAsKey } from './plan-many-to-many.js'
import {
  type AssociationPlan,
  type Link,
  planTable,
  type ResourcePlan,
  type TablePlan,
} from './plan-table.js'

const maxFilters = 8

/** What people paste into a search box. */
const identifying = /(?:name|title|e_?mail|phone|number|code|sku)$/i

/** The first fields that make good filters, and the later ones that identify a record. */
function searchableOf({ fields }: TablePlan): string[] {
  const isFit = ({ storage, choices, sortable }: CatalogColumn): boolean =>
    sortable && (storage === 'other' ? choices !== undefined : !['json', 'array', 'binary'].includes(storage))
  return fields
    .filter(isFit)
    .filter(({ name }, index) => index < maxFilters || identifying.test(name))
    .map(({ name }) => name)
}

/** A foreign key must be able to hold every key that it may refer to. */
function widened(field: CatalogColumn, links: readonly Link[]): CatalogColumn {
  const link = links.find(({ foreignKey }) => foreignKey === field.name)
  const referred = link?.parent.table.columns.find(({ name }) => name === link.references)
  return referred?.bits === 64 ? { ...field, bits: 64 } : field
}

export function planResources(
  { names, tables, existing, others }: DatabaseTables,
  inflector: Inflector,
): ResourcePlan[] {
  const habits = habitsOf([...tables, ...existing, ...others])
  const planOf = (table: CatalogTable): TablePlan =>
    planTable(
      withTimestampFormats(withPairAsKey(table), habits),
      names.get(table.name) as GeneratedNames,
      habits,
    )
  const plans = [...tables, ...existing].map(planOf)
  const found = plans.map((plan) => ({ plan, ...findLinks(plan, plans) }))
  const allLinks = found.flatMap(({ links }) => links)
  const resources = found.slice(0, tables.length).map(({ plan, links, omissions }) => ({
    ...plan,
    ...planAssociations(plan, allLinks),
    fields: plan.fields.map((field) => widened(field, links)),
    searchable: searchableOf(plan),
    ids: [],
    isJoin: false,
    omissions: [...plan.omissions, ...omissions],
  }))
  return withManyToMany(resources, allLinks, inflector)
}

/** The link that a foreign key makes, or why it makes none. */
function linkFor(child: TablePlan, key: ForeignKey, plans: readonly TablePlan[]): Link | string {
  const [foreignKey, ...further] = key.columns as [string, ...string[]]
  if (further.length > 0) return 'An association takes one column, so these are plain fields.'
  const parent = plans.find(({ table }) => table.name === key.table)
  if (!parent) return `${key.table} has no model, so this is a plain field.`
  const references = parent.table.columns.find(({ sqlName }) => sqlName === key.references[0])?.name
  if (references === undefined) return `${key.table} has no such column.`
  if (parent.key.length === 0) return `The rows of ${key.table} are only listed, so this is a plain field.`
  return { child, parent, foreignKey, references }
}

/** The foreign keys of a table that can be associations, in the order of their columns. */
function findLinks(child: TablePlan, plans: readonly TablePlan[]): { links: Link[]; omissions: Omission[] } {
  const links: Link[] = []
  const omissions: Omission[] = []
  for (const { name } of child.fields) {
    for (const key of child.table.foreignKeys.filter(({ columns }) => columns[0] === name)) {
      const isSecond = key.columns.length === 1 && links.some(({ foreignKey }) => foreignKey === name)
      const link = isSecond ? 'The column has an association already.' : linkFor(child, key, plans)
      const isReplaced = child.table.foreignKeys.some((each) => each.isGuessed && each.columns[0] === name)
      if (typeof link !== 'string') links.push(link)
      else if (!isReplaced)
        omissions.push({
          subject: `${child.table.name} (${key.columns.join(', ')}) → ${key.table}`,
          reason: link,
        })
    }
  }
  return { links, omissions }
}

/** The name for a `belongsTo`: `support_rep` for `SupportRepId`, or the parent's own name for a column such as `id`. */
function roleOf({ child, foreignKey, references, parent }: Link): string {
  const { singular } = parent.names
  // Prisma calls the two columns of a join table A and B.
  if (/^[AB]$/.test(foreignKey)) {
    const isToItself = child.table.foreignKeys.every(({ table }) => table === parent.table.name)
    return isToItself ? `${foreignKey === 'A' ? 'source' : 'target'}_${singular}` : singular
  }
  const words = plainName(foreignKey)
  const marked = /^(?:id|fk)_|(?:^|_)(?:id|uuid|code|key|no|fk)$/g
  const role = words.replace(
    words.match(marked) ? marked : new RegExp(`(?:^|_)${plainName(references)}$`),
    '',
  )
  const saysNoMore = !/^\p{L}/u.test(role) || role === `${singular.replaceAll('_', '')}id`
  return saysNoMore ? singular : role
}

function referencesOf({ parent: { key }, references }: Link): string | undefined {
  return key.length === 1 && key[0] === references ? undefined : references
}

/** A table's `belongsTo` and `hasMany`, under names that no column and no other association has. */
function planAssociations(
  plan: TablePlan,
  links: readonly Link[],
): Pick<ResourcePlan, 'belongsTo' | 'hasMany'> {
  const taken = new Set([...recordMembers, ...plan.table.columns.map(({ name }) => name)])
  function claim(...candidates: string[]): string {
    const name = firstFree(candidates, (each) => !taken.has(each))
    taken.add(name)
    return name
  }

  function belongsTo(link: Link): AssociationPlan {
    const { foreignKey, parent } = link
    const role = roleOf(link)
    const name = claim(role, `${role}_${role === parent.names.singular ? 'record' : parent.names.singular}`)
    return {
      name,
      target: parent.names,
      foreignKey: foreignKey === `${name}_id` ? undefined : foreignKey,
      references: referencesOf(link),
    }
  }

  function hasMany(link: Link): AssociationPlan {
    const { foreignKey, child } = link
    const { resource } = child.names
    const role = roleOf(link)
    const isOnly = links.filter((other) => other.child === child && other.parent === plan).length === 1
    const isPlain = child !== plan && (isOnly || role === plan.names.singular)
    const plain = role === 'parent' && child === plan ? ['children'] : isPlain ? [resource] : []
    return {
      name: claim(...plain, `${resource}_by_${role.replace(/_by$/, '')}`),
      target: child.names,
      foreignKey: isOnly && foreignKey === `${plan.names.singular}_id` ? undefined : foreignKey,
      references: referencesOf(link),
    }
  }

  return {
    belongsTo: links.filter(({ child }) => child === plan).map(belongsTo),
    hasMany: links.filter(({ parent }) => parent === plan).map(hasMany),
  }
}
