import { versionNames } from '../../../../../views-runtime/edits/shown/shown.js'
import { timestampNames } from '../../../../models/table-facts.js'
import type { CatalogColumn, CatalogTable, Omission } from '../../../catalog/catalog.js'
import type { GeneratedNames } from '../../../code/resource-names.js'
import { looksSecret } from './looks-secret.js'
import type { TablePlan } from './plan.js'

export const recordMembers: readonly string[] = [
  'errors',
  'persisted',
  'toJSON',
  'then',
  ...Object.getOwnPropertyNames(Object.prototype),
]

const secret = 'It looks like a secret.'

/** Why a column can be no field. */
function obstacleOf(table: CatalogTable, column: CatalogColumn): string | undefined {
  const { name, storage, element, sqlType } = column
  const foreignKeys = table.foreignKeys.filter(({ columns }) => columns.includes(name))
  const holdsSecret = foreignKeys.some((key) => {
    const referred = key.references[key.columns.indexOf(name)]
    return referred !== undefined && looksSecret(key.table, { ...column, name: referred })
  })
  if (holdsSecret || looksSecret(table.name, column)) return secret
  if (sqlType === 'tsvector') return 'It is a search index.'
  if (recordMembers.includes(name)) return 'Records use that name for something else.'
  if (/[.[\]\p{Cc}]|^\d*$/u.test(name)) return 'A form cannot carry its name.'
  if (element && ['binary', 'json'].includes(element.storage)) return `No control takes a list of ${sqlType}.`
  if (storage === 'binary' && (foreignKeys.length > 0 || table.keys[0]?.includes(name)) && !column.defaulted)
    return 'No control takes a key of bytes.'
  return undefined
}

function timestampsOf({ columns, isView }: CatalogTable, key: readonly string[]): string[] | undefined {
  const stamps = columns.filter(
    ({ name, generated }) => timestampNames.includes(name) && !generated && !isView,
  )
  const areFit = stamps.every(
    ({ name, storage }) => ['timestamp', 'integer', 'text'].includes(storage) && !key.includes(name),
  )
  return areFit ? stamps.map(({ name }) => name) : undefined
}

/** Whether the column gets its value without a form: a counted key, or a row's version. */
function isManaged({ foreignKeys }: CatalogTable, key: readonly string[], column: CatalogColumn): boolean {
  const { name, storage, defaulted, constant } = column
  if (versionNames.includes(name)) return storage === 'integer'
  const isChosen = foreignKeys.some(({ columns }) => columns.includes(name))
  const isMadeUp = defaulted && constant === undefined && !['timestamp', 'date'].includes(storage)
  return key.includes(name) && isMadeUp && !isChosen
}

export function planTable(table: CatalogTable, names: GeneratedNames): TablePlan {
  const omissions: Omission[] = []
  const obstacles = new Map<string, string>()
  for (const column of table.columns) {
    const reason = obstacleOf(table, column)
    if (reason === undefined) continue
    obstacles.set(column.name, reason)
    omissions.push({ subject: `${table.name}.${column.name}`, reason })
  }

  // A key stands in every link to its row.
  const key = table.keys.find((columns) => columns.every((name) => obstacles.get(name) !== secret)) ?? []
  const isReadOnly = table.isView || key.length === 0
  if (key.length === 0) {
    const fault = table.keys.length > 0 ? 'Its key would show a secret' : 'It has no key'
    omissions.push({ subject: table.name, reason: `${fault}, so its rows are only listed.` })
  }

  // A search index is the work of a trigger.
  const unfilled = table.columns.filter(
    ({ name, nullable, defaulted, sqlType }) =>
      obstacles.has(name) && !nullable && !defaulted && sqlType !== 'tsvector',
  )
  if (unfilled.length > 0 && !isReadOnly) {
    const reason = `A new row needs ${unfilled.map(({ name }) => name).join(' and ')}, so there is no form for one.`
    omissions.push({ subject: table.name, reason })
  }

  const timestamps = timestampsOf(table, key)
  const fields = table.columns.filter(
    (column) =>
      !obstacles.has(column.name) && !timestamps?.includes(column.name) && !isManaged(table, key, column),
  )
  const canCreate = !isReadOnly && unfilled.length === 0
  return { table, names, key, fields, timestamps, isReadOnly, canCreate, omissions }
}
