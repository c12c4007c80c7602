import type { ValueType } from '../../views-runtime/fields/field.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import { camelize } from '../../views-runtime/words/inflector.js'
import type { TableDescription } from '../stores/store.js'
import type { Definition } from './definition.js'
import { InvalidModel } from './errors.js'

/** What a model has learnt from its table. */
export interface TableFacts {
  readonly columns: ReadonlyMap<string, ValueType>
  readonly generated: ReadonlySet<string>
  readonly bulky: readonly string[]
  /** The columns of the SQL type `date`. Undefined where the store does not tell. */
  readonly dates: readonly string[] | undefined
  readonly isReadOnly: boolean
  readonly generatesKey: boolean
  /** The columns that the model fills by itself, as the table spells them. Undefined where it has none. */
  readonly createdAt?: string
  readonly updatedAt?: string
  readonly lockVersion?: string
}

const known = new WeakMap<Definition, TableFacts>()

function spellings(name: string): string[] {
  return [name, camelize(name)]
}

export const timestampNames: readonly string[] = ['created_at', 'updated_at'].flatMap(spellings)

/** Undefined before the model's first query. */
export function knownFacts(definition: Definition): TableFacts | undefined {
  return known.get(definition)
}

export function tableFacts(definition: Definition): TableFacts | Promise<TableFacts> {
  return known.get(definition) ?? learn(definition)
}

async function learn(definition: Definition): Promise<TableFacts> {
  const { store, options, key } = definition
  const columns = await store.columns()
  const table = await store.describe()
  checkColumns(definition, columns, table)

  const generated = new Set(table?.generated)
  const find = (name: string): string | undefined =>
    spellings(name).find((spelling) => columns.has(spelling) && !generated.has(spelling))
  const stamps =
    options.timestamps === false ? {} : { createdAt: find('created_at'), updatedAt: find('updated_at') }
  const facts = {
    columns,
    generated,
    bulky: table?.bulky ?? [],
    dates: table?.dates,
    isReadOnly: table?.isReadOnly ?? false,
    generatesKey: !table || key.some((column) => table.defaulted.includes(column) || generated.has(column)),
    lockVersion: find('lock_version'),
    ...stamps,
  }
  known.set(definition, facts)
  return facts
}

function checkColumns(
  { name, key, options, fields, schemaFields, computed }: Definition,
  columns: TableFacts['columns'],
  table: TableDescription | undefined,
): void {
  // A store that does not describe itself may know of an `id` that is none of its columns.
  const missing = (table || options.primaryKey) && key.find((column) => !columns.has(column))
  if (missing) {
    const fault = `its key "${missing}" is no column.${didYouMean(missing, columns.keys())}`
    throw new InvalidModel(name, `${fault} ${keyAdvice(table?.primaryKey ?? [])}`)
  }
  const { softDelete } = options
  if (softDelete !== undefined && (columns.get(softDelete) ?? 'boolean') === 'boolean')
    throw new InvalidModel(
      name,
      `its softDelete "${softDelete}" must be a nullable timestamp column.${didYouMean(
        softDelete,
        [...columns.keys()].filter((each) => each !== softDelete),
      )}`,
    )
  const shadowing = [...computed.keys()].find((field) => columns.has(field))
  if (shadowing !== undefined)
    throw new InvalidModel(
      name,
      `its computed field "${shadowing}" has the name of a column. Give it another.`,
    )
  // `afterLoad` may add fields that are no columns.
  const stray = [...fields.keys()].find((field) => !schemaFields.has(field) && !columns.has(field))
  if (stray !== undefined && !options.afterLoad) {
    const advice = didYouMean(stray, [...schemaFields.keys(), ...columns.keys()])
    throw new InvalidModel(name, `"${stray}" is readOnly, but is neither a field nor a column.${advice}`)
  }
}

function keyAdvice(primaryKey: readonly string[]): string {
  if (primaryKey.length === 0)
    return 'Give primaryKey the columns that tell its rows apart, or [] to only list them.'
  const names = primaryKey.map((column) => `'${column}'`).join(', ')
  return `Write primaryKey: ${primaryKey.length > 1 ? `[${names}]` : names}.`
}

/** The columns to read of records for the default views: no bytes that are not shown. Undefined for all. */
export async function columnsToRead(
  definition: Definition,
  shown: readonly string[] = [],
): Promise<string[] | undefined> {
  const { columns, bulky } = await tableFacts(definition)
  if (bulky.length === 0 || definition.key.length === 0 || definition.options.afterLoad) return undefined
  const ties = [...definition.associations.values()].flatMap(({ foreignKey, references }) => [
    foreignKey,
    references,
  ])
  const needed = [
    ...shown,
    ...definition.key,
    definition.options.softDelete,
    ...ties,
    ...definition.nameSources(),
  ]
  return [...columns.keys()].filter((name) => !bulky.includes(name) || needed.includes(name))
}
