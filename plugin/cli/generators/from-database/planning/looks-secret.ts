import { isSecretName } from '../../../../../views-runtime/fields/looks-secret.js'
import type { CatalogColumn } from '../../../catalog/catalog.js'

export function looksSecret(table: string, { name, storage, choices }: CatalogColumn): boolean {
  if (choices || ['boolean', 'timestamp', 'date', 'time'].includes(storage)) return false
  const isNumber = storage === 'integer' || storage === 'number'
  return isSecretName(table, name, isNumber ? 'number' : storage === 'uuid' ? 'uuid' : 'string')
}
