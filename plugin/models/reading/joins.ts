import type { Criterion, Join } from '../../stores/joins/criterion.js'
import type { Association, Definition } from '../definition.js'
import { tableFacts } from '../table-facts.js'

/** The rows of a model that exist for whoever is reading. `isPart` says that they are read as parts of another record. */
export type Sight = (definition: Definition, isPart?: boolean) => Promise<readonly Criterion[]>

export const allRows: Sight = async () => []

/** The owner's column and the other model's that an association makes equal. */
export function columnsOf({ kind, foreignKey, references }: Association): [own: string, other: string] {
  return kind === 'belongsTo' ? [foreignKey, references] : [references, foreignKey]
}

/** The way along some associations, over visible rows only. */
export async function joinsOf(via: readonly Association[], sight: Sight): Promise<Join[]> {
  const joins: Join[] = []
  for (const association of via) {
    for (const step of association.steps ?? [association]) {
      const { target, kind, isPart } = step
      const [own, other] = columnsOf(step)
      await tableFacts(target)
      joins.push({
        store: target.store,
        own,
        other,
        isToOne: kind === 'belongsTo',
        where: await sight(target, isPart),
      })
    }
  }
  return joins
}
