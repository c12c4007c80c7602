import type { Condition } from '../../../../views-runtime/search/search.js'
import type { CountTest, Criterion, Join } from '../../joins/criterion.js'
import type { Dialect } from '../sql/dialect.js'
import { listOf, raw, type Sql, sql } from '../sql/fragment.js'
import { allOf, anyOf, never } from '../sql/logic-sql.js'
import { quote } from '../sql/names.js'
import { columnOf, joinedTable, referenceTo, type Table } from '../tables/table.js'
import { type Column, holdsNumbers } from '../values/column.js'
import { comparedAs } from './translated-sql.js'

const operators = { lt: sql`<`, lteq: sql`<=`, gt: sql`>`, gteq: sql`>=` } as const

function conditionSql(
  dialect: Dialect,
  reference: Sql,
  column: Column,
  { predicate, value }: Condition,
): Sql {
  const equals = (item: unknown): Sql => dialect.isOneOf(reference, column, [item])
  const differs = (item: unknown): Sql => sql`not coalesce(${equals(item)}, ${never})`

  switch (predicate) {
    case 'null':
      return sql`${reference} is ${raw(value ? 'null' : 'not null')}`
    case 'true':
    case 'false':
      return (value ? equals : differs)(predicate === 'true')
    case 'cont':
    case 'start':
    case 'end':
      if (value.includes('\0')) return never
      return value === ''
        ? sql`${reference} is not null`
        : dialect.matches(dialect.asText(reference, column), predicate, value)
    case 'eq':
      return equals(value)
    case 'not_eq':
      return differs(value)
    case 'in':
      return dialect.isOneOf(reference, column, value)
    default:
      return dialect.compares(reference, column, operators[predicate], value) ?? never
  }
}

const countColumn: Column = {
  name: 'count',
  sqlName: 'count',
  storage: 'integer',
  sqlType: 'int8',
  bits: 64,
  nullable: false,
  generated: true,
  defaulted: false,
  sortable: true,
  isKey: false,
}

export function countTestSql({ dialect }: Table, count: Sql, { tests }: CountTest): Sql {
  return allOf(tests.map((test) => conditionSql(dialect, count, countColumn, test)))
}

/** The rows at the end of some joins. */
interface Reached {
  readonly from: Sql
  readonly where: Sql
  readonly first: Table
  readonly last: Table
  /** Their number, as an aggregate. */
  count(): Sql
}

/** The two sides of a join. PostgreSQL compares columns of different kinds only as text. */
function sidesOf(outer: Table, inner: Table, { own, other }: Join): [Sql, Sql] {
  const sides = [[outer, columnOf(outer, own)] as const, [inner, columnOf(inner, other)] as const]
  const kinds = new Set(sides.map(([, column]) => holdsNumbers(column) || column.enumType || column.storage))
  const asText = kinds.size > 1 && !outer.dialect.isLooselyTyped
  return sides.map(([table, column]) =>
    asText ? sql`${referenceTo(table, column)}::text` : referenceTo(table, column),
  ) as [Sql, Sql]
}

function tie(outer: Table, inner: Table, join: Join): Sql {
  return listOf(sidesOf(outer, inner, join), ' = ')
}

/** Without `outer`, the first join starts from any row. */
export function reachedBy(outer: Table | undefined, joins: readonly Join[]): Reached {
  const tables: Table[] = []
  const where: Sql[] = []
  for (const join of joins) {
    const before = tables.at(-1) ?? outer
    const table = joinedTable(join.store, before)
    tables.push(table)
    where.push(...(before ? [tie(before, table, join)] : []), filterSql(table, join.where))
  }
  const [last, end] = [tables.at(-1) as Table, joins.at(-1) as Join]
  return {
    from: raw(tables.map((table) => `${table.quoted} as ${quote(table.sqlName.name)}`).join(', ')),
    where: allOf(where),
    first: tables[0] as Table,
    last,
    count: () =>
      end.isToOne ? sql`count(distinct ${referenceTo(last, columnOf(last, end.other))})` : sql`count(*)`,
  }
}

export function countSql(table: Table, joins: readonly Join[]): Sql {
  const { count, from, where } = reachedBy(table, joins)
  return sql`(select ${count()} from ${from} where ${where})`
}

/** PostgreSQL makes a join of `exists`. SQLite would run it for every row, but reads a list once. */
function someSql(table: Table, join: Join): Sql {
  if (!table.dialect.isLooselyTyped) {
    const { from, where } = reachedBy(table, [join])
    return sql`exists (select 1 from ${from} where ${where})`
  }
  const { from, where, last } = reachedBy(undefined, [join])
  const [own, other] = sidesOf(table, last, join)
  return sql`${own} in (select ${other} from ${from} where ${where})`
}

function criterionSql(table: Table, criterion: Criterion): Sql {
  const { dialect } = table
  if ('anyOf' in criterion) return anyOf(criterion.anyOf.map((alternative) => filterSql(table, alternative)))
  if ('some' in criterion) return someSql(table, criterion.some)
  if ('countOf' in criterion) return countTestSql(table, countSql(table, criterion.countOf), criterion)
  if ('not' in criterion) {
    const [only, ...others] = criterion.not
    const isExists = only && 'some' in only && others.length === 0 && !dialect.isLooselyTyped
    const test = filterSql(table, criterion.not)
    return isExists ? sql`not ${test}` : sql`not coalesce(${test}, ${never})`
  }
  const columns = criterion.fields.map((name) => columnOf(table, name))
  return anyOf(columns.map((column) => conditionSql(dialect, ...comparedAs(table, column), criterion)))
}

/** The SQL that holds where all the criteria do. */
export function filterSql(table: Table, criteria: readonly Criterion[]): Sql {
  return allOf(criteria.map((criterion) => criterionSql(table, criterion)))
}
