import { createHash } from 'node:crypto'
import { sql } from 'kysely'
import { type FieldType, unknownField } from '../../../views-runtime/fields/field.js'
import type { IndexNeed } from '../joins/criterion.js'
import { sortKeys } from './queries/sort-sql.js'
import type { AnyKysely, Database } from './sql/dialect.js'
import { raw } from './sql/fragment.js'
import { quote } from './sql/names.js'
import { columnOf, readTable, type Table } from './tables/table.js'
import { type Column, isTranslated } from './values/column.js'

/** An index, and the orders that it is there to serve. */
interface Wanted {
  readonly suffix: string
  readonly terms: readonly string[]
  readonly order: readonly string[]
}

/** The expressions are those of the queries themselves, which an index must match to the letter. */
function wantedFor(table: Table, column: Column, isSorted: boolean): Wanted[] {
  const { dialect, relation, columns } = table
  const keysOf = (each: Column): string[] =>
    sortKeys(table, raw(quote(each.sqlName)), each).map(({ text }) =>
      text === quote(each.sqlName) ? text : `(${text})`,
    )
  const compared = dialect.sortKey(raw(quote(column.sqlName)), column).text
  const filter = compared === quote(column.sqlName) ? compared : `(${compared})`
  const forFilters = { suffix: 'index', terms: [filter], order: [filter] }
  if (!isSorted) return [forFilters]
  const own = keysOf(column)
  const ties = [...columns.values()].filter(
    (each) => each !== column && relation.primaryKey.includes(each.sqlName),
  )
  const tie = relation.primaryKey.flatMap((name) =>
    ties.filter(({ sqlName }) => sqlName === name).flatMap(keysOf),
  )
  const last = column.nullable ? ' nulls last' : ''
  const order = (direction: string): string[] => [
    ...own.map((key) => `${key} ${direction}${last}`),
    ...tie.map((key) => `${key} ${direction}`),
  ]
  const ascending = { suffix: 'sort', terms: [...own, ...tie], order: order('asc') }
  // Read backwards, an index of PostgreSQL has its nulls first.
  const descending =
    column.nullable && !dialect.isLooselyTyped
      ? [{ suffix: 'sort_desc', terms: order('desc'), order: order('desc') }]
      : []
  return [ascending, ...descending, ...(own[0] === filter ? [] : [forFilters])]
}

/** PostgreSQL cuts a name off after 63 bytes. */
async function nameOf(
  db: Database,
  { dialect, sqlName }: Table,
  column: Column,
  suffix: string,
): Promise<string> {
  const parts = [sqlName.name, column.sqlName, suffix]
  const name = parts.join('_')
  if (Buffer.byteLength(name) <= 63 && !(await dialect.isTaken(db, sqlName, name))) return name
  return `${suffix}_${createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16)}`
}

/** Money is compared as a number, by a cast that PostgreSQL takes in no index. */
function canBeIndexed(column: Column): boolean {
  const isWhole = ['json', 'array', 'binary'].includes(column.storage)
  return column.sortable && !isWhole && !isTranslated(column) && column.sqlType !== 'money'
}

/** The statements for the indexes that a table lacks. It asks the database for its plans, and changes nothing. */
export async function missingIndexes(
  db: Database,
  table: Table,
  needs: readonly IndexNeed[],
): Promise<string[]> {
  const plain = db.withoutPlugins()
  const statements = new Set<string>()
  for (const { column: name, isSorted } of table.relation.isView ? [] : needs) {
    const column = columnOf(table, name)
    if (!canBeIndexed(column)) continue
    for (const { suffix, terms, order } of wantedFor(table, column, isSorted)) {
      const query = `select 1 from ${table.quoted} order by ${order.join(', ')} limit 1`
      if (!(await table.dialect.sortsInMemory(plain, query))) continue
      const index = quote(await nameOf(plain, table, column, suffix))
      statements.add(
        table.dialect.createIndex(index, table.sqlName, terms.join(', ').replace(/\s*\n\s*/g, ' ')),
      )
    }
  }
  return [...statements]
}

/**
 * For a migration: creates the indexes with which a list can be filtered and sorted by some columns. Each has the type
 * that the model's schema gives it, which decides how it is compared.
 *
 * @example
 * await createIndexes(db, 'books', { title: 'string', price: 'decimal', published_at: 'datetime' })
 */
export async function createIndexes<DB>(
  db: AnyKysely<DB>,
  table: string,
  columns: Readonly<Record<string, FieldType | 'decimal'>>,
): Promise<void> {
  const own = db as unknown as Database
  const fields = Object.entries(columns).map(
    ([name, type]) =>
      [
        name,
        { ...unknownField, ...(type === 'decimal' ? { type: 'string' as const, format: type } : { type }) },
      ] as const,
  )
  const needs = fields.map(([column]) => ({ column, isSorted: true }))
  for (const statement of await missingIndexes(own, await readTable(own, table, new Map(fields)), needs))
    await sql.raw(statement).execute(own)
}
