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

/** A parent in whose schema a model's rows are nested, or whose links they are. */
export interface Holder extends ParentLink {
  readonly target: Definition
  readonly nests: boolean
}

const holders = new WeakMap<Site, Map<string, Holder[]>>()

/** For a model without routes of its own, the parents that its rows follow: those that nest them, or else those that they link. */
export function holdersOf(site: Site, resource: string): readonly Holder[] {
  if (!holders.has(site)) {
    const routed = new Set(site.routes.map((route) => route.resource))
    const found = new Map<string, Holder[]>()
    for (const owner of site.models.values() as Iterable<Definition>) {
      for (const { name, kind, isPart, target, foreignKey, references } of owner.associations?.values() ??
        []) {
        if (!isPart || kind === 'belongsTo' || routed.has(target.name)) continue
        const all = [
          ...(found.get(target.name) ?? []),
          { target: owner, foreignKey, references, nests: owner.fields.has(name) },
        ]
        found.set(target.name, all.some(({ nests }) => nests) ? all.filter(({ nests }) => nests) : all)
      }
    }
    holders.set(site, found)
  }
  return holders.get(site)?.get(resource) ?? []
}
