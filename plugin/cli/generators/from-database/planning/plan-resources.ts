import type { CatalogColumn, CatalogTable } from '../../../catalog/catalog.js'
import type { Findings } from '../../../catalog/read-database.js'
import type { GeneratedNames } from '../../../code/resource-names.js'
import { findLinks } from './find-links.js'
import type { Link, ResourcePlan, TablePlan } from './plan.js'
import { planAssociations } from './plan-associations.js'
import { planTable } from './plan-table.js'

const maxFilters = 8

/** The first fields that make good filters. That of a foreign key is a select of all the other table's rows. */
function searchableOf({ fields }: TablePlan, links: readonly Link[]): string[] {
  const isFit = ({ name, storage, choices, sortable }: CatalogColumn): boolean =>
    sortable &&
    (storage === 'other' ? choices !== undefined : !['json', 'array', 'binary'].includes(storage)) &&
    (links.find(({ foreignKey }) => foreignKey === name)?.parent.table.isSmall ?? true)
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

export function planResources({ names, tables, neighbours }: Findings): ResourcePlan[] {
  const planOf = (table: CatalogTable): TablePlan => planTable(table, names.get(table.name) as GeneratedNames)
  const plans = [...tables, ...neighbours].map(planOf)
  const found = plans.map((plan) => ({ plan, ...findLinks(plan, plans) }))
  const allLinks = found.flatMap(({ links }) => links)
  return found.slice(0, tables.length).map(({ plan, links, omissions }) => ({
    ...plan,
    ...planAssociations(plan, allLinks),
    fields: plan.fields.map((field) => widened(field, links)),
    searchable: searchableOf(plan, links),
    omissions: [...plan.omissions, ...omissions],
  }))
}
