import { foreignKeyStem } from '../../../views-runtime/fields/field.js'
import type { Inflector } from '../../../views-runtime/words/inflector.js'
import { plainName } from '../code/names.js'
import type { CatalogColumn, CatalogTable, ForeignKey } from './catalog.js'
import type { OpenDatabase } from './open-catalog.js'

// Rails and Supabase apps often have a `user_id` without a constraint. Its name and its values tell where it leads.

/** Without a constraint, a few rows may have outlived their parent. */
const shareThatMustFit = 0.9

const uuid = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i

function keyOf({ keys: [key], columns, isView }: CatalogTable): CatalogColumn | undefined {
  return key?.length === 1 && !isView ? columns.find(({ name }) => name === key[0]) : undefined
}

function isOfKind(column: CatalogColumn, key: CatalogColumn | undefined): boolean {
  const kinds = [['integer'], ['text', 'uuid']]
  return kinds.some((kind) => kind.includes(column.storage) && kind.includes(key?.storage ?? ''))
}

/** The tables that a column may refer to, the likeliest first. */
function candidatesFor(
  table: CatalogTable,
  column: CatalogColumn,
  tables: readonly CatalogTable[],
  inflector: Inflector,
): CatalogTable[] {
  const stem = plainName(foreignKeyStem(column.name) ?? '')
  const isOwnKey = keyOf(table) === column
  // With a type beside it, it refers to another table in each row.
  const isPolymorphic = table.columns.some(({ name }) => plainName(name) === `${stem}_type`)
  if (isPolymorphic || (isOwnKey && !stem)) return []
  const fitting = tables.filter((each) => isOfKind(column, keyOf(each)) && !(isOwnKey && each === table))
  const singularOf = ({ name }: CatalogTable): string => inflector.singular(plainName(name))
  if (isOwnKey && singularOf(table).endsWith(stem)) return []
  const named = fitting.filter((each) => (stem === 'parent' ? each === table : singularOf(each) === stem))
  if (column.samples.length === 0) return named
  // Django puts its app's name before a table's, as in `auth_user`.
  const prefixed = fitting.filter((each) => stem && singularOf(each).endsWith(`_${stem}`))
  // A UUID is found in no table by chance, so its column may have any name.
  const holdsUuids = !isOwnKey && column.samples.every((value) => uuid.test(String(value)))
  const byValue = holdsUuids ? fitting.filter((each) => uuid.test(String(keyOf(each)?.samples[0]))) : []
  return [...new Set([...named, ...(prefixed.length === 1 ? prefixed : []), ...byValue])]
}

/** The table with the foreign keys that it does not declare. */
export async function withGuessedReferences(
  catalog: OpenDatabase,
  table: CatalogTable,
  tables: readonly CatalogTable[],
  inflector: Inflector,
): Promise<CatalogTable> {
  const declared = table.foreignKeys.filter((key) => tables.some(({ name }) => name === key.table))
  const guessed: ForeignKey[] = []
  for (const column of table.isView ? [] : table.columns) {
    const own = table.foreignKeys.filter(({ columns }) => columns.includes(column.name))
    // Supabase's keys lead to `auth.users`, whose ids a table such as `profiles` repeats.
    const isSettled = own.some((key) => declared.includes(key) || column.storage !== 'uuid')
    const values = [...new Set(column.samples)]
    for (const parent of isSettled ? [] : candidatesFor(table, column, tables, inflector)) {
      const key = keyOf(parent) as CatalogColumn
      if ((await catalog.countAmong(parent, key, values)) < values.length * shareThatMustFit) continue
      guessed.push({ columns: [column.name], table: parent.name, references: [key.sqlName], isGuessed: true })
      break
    }
  }
  return { ...table, foreignKeys: [...table.foreignKeys, ...guessed] }
}
