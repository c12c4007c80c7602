import { createHash } from 'node:crypto'
import { sql } from 'kysely'
import { unknownField, type ValueType } from '../../../views-runtime/fields/field.js'
import type { IndexNeed } from '../table-catalog.js'
import { sortKeys } from './queries/sorts.js'
import type { AnyKysely, Database } from './sql/dialect.js'
import type { Sql } from './sql/expressions.js'
import { columnOf, readTable, type Table } from './tables/table.js'
import { currentTransaction } from './transactions/transactions.js'
import { type Column, isTranslated } from './values/column.js'

/** An index, and the `order by` that shows whether the table already has one like it. */
interface WantedIndex {
  readonly suffix: string
  readonly terms: readonly string[]
  readonly order: readonly string[]
}

/** An index is used only if its expression matches the query's exactly, so the same functions write both. */
function wantedIndexes(table: Table, column: Column, isSorted: boolean, within?: Column): WantedIndex[] {
  const { db, dialect, relation, columns } = table
  const referenceOf = ({ sqlName }: Column): Sql => sql.raw(dialect.quote(sqlName))
  function termOf(key: Sql, { sqlName }: Column): string {
    const expression = key.compile(db.withoutPlugins()).sql
    return expression === dialect.quote(sqlName) ? expression : `(${expression})`
  }
  const termsOf = (each: Column): string[] =>
    sortKeys(table, referenceOf(each), each).map((key) => termOf(key, each))

  const filterOf = (each: Column): string => termOf(dialect.sortKey(referenceOf(each), each), each)

  const filter = filterOf(column)
  const forFilters = { suffix: 'index', terms: [filter], order: [filter] }
  if (!isSorted) return [forFilters]
  const own = termsOf(column)
  // A list breaks ties by the primary key.
  const ties = relation.primaryKey.flatMap((name) =>
    [...columns.values()].filter((each) => each !== column && each.sqlName === name).flatMap(termsOf),
  )
  const first = within ? [filterOf(within)] : []
  const nulls = column.nullable && !dialect.indexesNullsBothWays ? ' nulls last' : ''
  const order = (direction: string): string[] => [
    ...first,
    ...own.map((term) => `${term} ${direction}${nulls}`),
    ...ties.map((term) => `${term} ${direction}`),
  ]
  const wanted = [{ suffix: 'sort', terms: [...first, ...own, ...ties], order: order('asc') }]
  if (column.nullable && !dialect.indexesNullsBothWays)
    wanted.push({ suffix: 'sort_desc', terms: order('desc'), order: order('desc') })
  return within || own[0] === filter ? wanted : [...wanted, forFilters]
}

/** The longest name that every supported database keeps whole. */
const maxNameBytes = 63

async function indexName(
  db: Database,
  { dialect, sqlName }: Table,
  columns: readonly Column[],
  suffix: string,
): Promise<string> {
  const parts = [sqlName.name, ...columns.map((each) => each.sqlName), suffix]
  const name = parts.join('_')
  if (Buffer.byteLength(name) <= maxNameBytes && !(await dialect.isNameTaken(db, sqlName, name))) return name
  return `${suffix}_${createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16)}`
}

function canBeIndexed(column: Column): boolean {
  const isCompound = ['json', 'array', 'binary'].includes(column.storage)
  return (
    column.sortable && !isCompound && !column.isTooLongToIndex && !isTranslated(column) && !column.isCurrency
  )
}

/** The statements for the indexes that a table lacks. It asks the database for its plans, and changes nothing. */
export async function missingIndexes(table: Table, needs: readonly IndexNeed[]): Promise<string[]> {
  const { dialect } = table
  const db = currentTransaction(table.db).withoutPlugins()
  const statements = new Set<string>()
  for (const { column: name, isSorted, within } of table.relation.isView ? [] : needs) {
    const column = columnOf(table, name)
    const leading = within === undefined ? [] : [columnOf(table, within)]
    if (![...leading, column].every(canBeIndexed)) continue
    for (const { suffix, terms, order } of wantedIndexes(table, column, isSorted, leading[0])) {
      if (!dialect.indexesExpressions && terms.some((term) => term.startsWith('('))) continue
      const query = `select 1 from ${table.quoted} order by ${order.join(', ')} limit 1`
      if (!(await dialect.sortsInMemory(db, query))) continue
      const index = await indexName(db, table, [...leading, column], suffix)
      statements.add(dialect.createIndex(index, table.sqlName, terms.join(', ').replace(/\s*\n\s*/g, ' ')))
    }
  }
  return [...statements]
}

/**
 * For a migration: creates the indexes with which a list can be filtered and sorted by some columns. Each has the type
 * that the model's schema gives it, which decides how it is compared. `within` names a column that a rule fixes, such as
 * `tenant_id`. The indexes then start with it.
 *
 * @example
 * await createIndexes(db, 'books', { title: 'string', price: 'decimal', published_at: 'datetime' })
 */
export async function createIndexes<DB>(
  db: AnyKysely<DB>,
  table: string,
  columns: Readonly<Record<string, ValueType | 'decimal'>>,
  { within }: { readonly within?: string } = {},
): Promise<void> {
  const own = db as unknown as Database
  const fields = Object.entries(columns).map(
    ([name, type]) =>
      [
        name,
        { ...unknownField, ...(type === 'decimal' ? { type: 'string' as const, format: type } : { type }) },
      ] as const,
  )
  const needs = fields.map(([column]) => ({ column, isSorted: true, within }))
  for (const statement of await missingIndexes(await readTable(own, table, new Map(fields)), needs))
    await sql.raw(statement).execute(currentTransaction(own))
}
