import { camelize } from '../../views-runtime/inflector.js'
import type { Store } from './store.js'

/** The columns that a model fills by itself, as its table spells them. Undefined where it has none. */
interface ManagedColumns {
  readonly createdAt?: string
  readonly updatedAt?: string
  readonly lockVersion?: string
}

function spellings(name: string): string[] {
  return [name, camelize(name)]
}

export const timestampNames: readonly string[] = ['created_at', 'updated_at'].flatMap(spellings)

export async function managedColumns(store: Store): Promise<ManagedColumns> {
  const columns = await store.columns()
  const find = (name: string): string | undefined => spellings(name).find((spelling) => columns.has(spelling))
  return { createdAt: find('created_at'), updatedAt: find('updated_at'), lockVersion: find('lock_version') }
}
