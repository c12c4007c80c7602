import type { Inflector } from '../../../../../views-runtime/words/inflector.js'
import type { CatalogColumn, CatalogTable } from '../../../catalog/catalog.js'
import type { Findings } from '../../../catalog/read-database.js'
import type { GeneratedNames } from '../../../code/resource-names.js'
import { findLinks } from './find-links.js'
import type { Link, ResourcePlan, TablePlan } from './plan.js'
import { planAssociations } from './plan-associations.js'
import { withManyToMany, withPairAsKey } from './plan-joins.js'
import { planTable } from './plan-table.js'

const maxFilters = 8

/** The first fields that make good filters. */
function searchableOf({ fields }: TablePlan): string[] {
  const isFit = ({ storage, choices, sortable }: CatalogColumn): boolean =>
    sortable && (storage === 'other' ? choices !== undefined : !['json', 'array', 'binary'].includes(storage))
  return fields
    .filter(isFit)
    .slice(0, maxFilters)
    .map(({ name }) => name)
}

/** A foreign key must be able to hold every key that it may refer to. */
function widened(field: CatalogColumn, links: readonly Link[]): CatalogColumn {
  const link = links.find(({ foreignKey }) => foreignKey === field.name)
  const referred = link?.parent.table.columns.find(({ name }) => name === link.references)
  return referred?.bits === 64 ? { ...field, bits: 64 } : field
}

export function planResources({ names, tables, neighbours }: Findings, inflector: Inflector): ResourcePlan[] {
  const planOf = (table: CatalogTable): TablePlan =>
    planTable(withPairAsKey(table), names.get(table.name) as GeneratedNames)
  const plans = [...tables, ...neighbours].map(planOf)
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
