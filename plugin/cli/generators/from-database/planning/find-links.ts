import type { ForeignKey, Omission } from '../../../catalog/catalog.js'
import type { Link, TablePlan } from './plan.js'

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
export function findLinks(
  child: TablePlan,
  plans: readonly TablePlan[],
): { links: Link[]; omissions: Omission[] } {
  const links: Link[] = []
  const omissions: Omission[] = []
  for (const { name } of child.fields) {
    for (const key of child.table.foreignKeys.filter(({ columns }) => columns[0] === name)) {
      const isSecond = key.columns.length === 1 && links.some(({ foreignKey }) => foreignKey === name)
      const link = isSecond ? 'The column has an association already.' : linkFor(child, key, plans)
      if (typeof link !== 'string') links.push(link)
      else
        omissions.push({
          subject: `${child.table.name} (${key.columns.join(', ')}) → ${key.table}`,
          reason: link,
        })
    }
  }
  return { links, omissions }
}
