import type { Definition } from '../definition.js'
import { AmbiguousKey, ReadOnlyModel } from '../errors.js'
import { type TableFacts, tableFacts } from '../table-facts.js'

export async function requireWritable(definition: Definition): Promise<TableFacts> {
  const facts = await tableFacts(definition)
  if (definition.isReadOnly) throw new ReadOnlyModel(definition.name)
  return facts
}

/** Inside the transaction of a write for one record, this undoes it where it has hit several rows. */
export function requireOneRow({ name, key }: Definition, count: number): void {
  if (count > 1) throw new AmbiguousKey(name, count, key.join(', '))
}
