import { firstFree, plainName } from '../../../code/words.js'
import type { AssociationPlan, Link, ResourcePlan, TablePlan } from './plan.js'
import { recordMembers } from './plan-table.js'

/** What the parent is to the child: `SupportRepId` says `support_rep`, and `id` says no more than the table. */
function roleOf({ foreignKey, references, parent }: Link): string {
  const { singular } = parent.names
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

/** Both ends of a table's links, under names that no column and no other association has. */
export function planAssociations(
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
