import { versionNames } from '../../../../views-runtime/edits/shown.js'
import { isSecretName } from '../../../../views-runtime/fields/secrets.js'
import { timestampNames } from '../../../models/table-facts.js'
import type { CatalogColumn, CatalogTable, Omission } from '../../catalog/catalog.js'
import { type GeneratedNames, recordMembers } from '../../code/names.js'
import { type Habits, holdsSecrets, newKeyOf, softDeleteOf } from './guesses.js'

/** How the generated model uses its table's columns. */
export interface TablePlan {
  readonly table: CatalogTable
  readonly names: GeneratedNames
  /** Empty where its rows can only be listed. */
  readonly key: readonly string[]
  /** The columns that its schema lists. */
  readonly fields: readonly CatalogColumn[]
  /** `created_at` and `updated_at`, as far as the table has them. Undefined where the model cannot write them. */
  readonly timestamps: readonly string[] | undefined
  readonly softDelete?: string
  /** The key that the store makes for a new row, and the source of its value. */
  readonly newKey?: { readonly name: string; readonly source: string }
  readonly isReadOnly: boolean
  readonly canCreate: boolean
  readonly omissions: readonly Omission[]
}

/** A foreign key of one column, between two tables that have models. */
export interface Link {
  readonly child: TablePlan
  readonly parent: TablePlan
  readonly foreignKey: string
  readonly references: string
}

export interface AssociationPlan {
  readonly name: string
  readonly target: GeneratedNames
  /** These options are set only where they differ from the model's defaults. */
  readonly foreignKey?: string
  readonly references?: string
  readonly through?: string
  readonly source?: string
}

/** The field in which a form chooses the records of a many-to-many. */
interface IdsPlan {
  readonly name: string
  /** The column that an id is a value of. */
  readonly column: CatalogColumn
}

export interface ResourcePlan extends TablePlan {
  readonly belongsTo: readonly AssociationPlan[]
  readonly hasMany: readonly AssociationPlan[]
  readonly searchable: readonly string[]
  readonly ids: readonly IdsPlan[]
  /** Whether its rows do nothing but link two others. */
  readonly isJoin: boolean
}

const secret = 'It looks like a secret.'

/** Why a column is left out of the schema, or undefined. */
function skipReasonOf(table: CatalogTable, column: CatalogColumn): string | undefined {
  const { name, storage, element, sqlType } = column
  const foreignKeys = table.foreignKeys.filter(({ columns }) => columns.includes(name))
  const holdsSecret = foreignKeys.some((key) => {
    const referred = key.references[key.columns.indexOf(name)]
    return referred !== undefined && looksSecret(key.table, { ...column, name: referred })
  })
  if (holdsSecret || looksSecret(table.name, column) || holdsSecrets(column)) return secret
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

/** Whether the column gets its value without a form: an auto-increment key, or a lock version. */
function isManaged({ foreignKeys }: CatalogTable, key: readonly string[], column: CatalogColumn): boolean {
  const { name, storage, defaulted, constant } = column
  if (versionNames.includes(name)) return storage === 'integer'
  const isChosen = foreignKeys.some(({ columns }) => columns.includes(name))
  const isMadeUp = defaulted && constant === undefined && !['timestamp', 'date'].includes(storage)
  return key.includes(name) && isMadeUp && !isChosen
}

export function planTable(table: CatalogTable, names: GeneratedNames, habits: Habits): TablePlan {
  const omissions: Omission[] = []
  const skipReasons = new Map<string, string>()
  for (const column of table.columns) {
    const reason = skipReasonOf(table, column)
    if (reason === undefined) continue
    skipReasons.set(column.name, reason)
    omissions.push({ subject: `${table.name}.${column.name}`, reason })
  }

  // A key appears in every URL of its row, so a secret cannot be one.
  const key = table.keys.find((columns) => columns.every((name) => skipReasons.get(name) !== secret)) ?? []
  const isReadOnly = table.isView || table.isReadOnly || key.length === 0
  if (table.isReadOnly && !table.isView)
    omissions.push({ subject: table.name, reason: 'Its engine has no transactions, so it is read-only.' })
  if (key.length === 0) {
    const fault = table.keys.length > 0 ? 'Its key would show a secret' : 'It has no key'
    omissions.push({ subject: table.name, reason: `${fault}, so its rows are only listed.` })
  }

  const softDelete = isReadOnly ? undefined : softDeleteOf(table)
  const made = isReadOnly ? undefined : newKeyOf(table, habits)
  const newKey = made?.name === key.join() ? made : undefined

  // A tsvector column is usually filled by a trigger, so it does not prevent an insert.
  const unfilled = table.columns.filter(
    ({ name, nullable, defaulted, sqlType }) =>
      skipReasons.has(name) && !nullable && !defaulted && sqlType !== 'tsvector',
  )
  if (unfilled.length > 0 && !isReadOnly) {
    const reason = `A new row needs ${unfilled.map(({ name }) => name).join(' and ')}, so there is no form for one.`
    omissions.push({ subject: table.name, reason })
  }

  const timestamps = timestampsOf(table, key)
  const fields = table.columns.filter(
    (column) =>
      !skipReasons.has(column.name) &&
      ![...(timestamps ?? []), softDelete, newKey?.name].includes(column.name) &&
      !isManaged(table, key, column),
  )
  const canCreate = !isReadOnly && unfilled.length === 0
  return { table, names, key, fields, timestamps, softDelete, newKey, isReadOnly, canCreate, omissions }
}

function looksSecret(table: string, { name, storage, choices }: CatalogColumn): boolean {
  if (choices || ['boolean', 'timestamp', 'date', 'time'].includes(storage)) return false
  const isNumber = storage === 'integer' || storage === 'number'
  return isSecretName(table, name, isNumber ? 'number' : storage === 'uuid' ? 'uuid' : 'string')
}
