import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import type { Site } from '../../views-runtime/core/site.js'
import { parentAssociation } from '../../views-runtime/records/model.js'
import { camelize } from '../../views-runtime/words/inflector.js'
import type { Definition } from '../models/definition.js'
import { tableFacts } from '../models/table-facts.js'

/** How the rows of a nested resource refer to their parent. */
export interface ParentLink {
  readonly foreignKey: string
  readonly references: string
  readonly target: Definition | undefined
}

/** By the child's `belongsTo`, the parent's `hasMany`, or a column named like the param. */
export async function linkToParent(
  child: Definition,
  slot: RecordParam,
  site: Site,
): Promise<ParentLink | undefined> {
  const target = site.models.get(slot.resource) as Definition | undefined
  const association = parentAssociation(child, slot, target)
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

export function innermostParent({ parents, shallowParents }: ActionRoute): RecordParam | undefined {
  return parents.at(-1) ?? shallowParents.at(-1)
}
