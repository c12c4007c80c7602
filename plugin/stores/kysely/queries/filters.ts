import { sql } from 'kysely'
import type { Condition } from '../../../../views-runtime/search/search.js'
import type { CountTest, Criterion, Join } from '../../joins/criterion.js'
import { currentLanguages, unnamed } from '../../languages.js'
import { withPlugins } from '../connection.js'
import type { Dialect } from '../sql/dialect.js'
import { allOf, anyOf, isNotTrue, never, type Sql } from '../sql/expressions.js'
import { loosePatterns } from '../sql/loose-pattern.js'
import { columnOf, joinedTable, referenceTo, type Table } from '../tables/table.js'
import { type Column, holdsNumbers, isTranslated } from '../values/column.js'

/** A column as filters and sorts see it. For a translated one, that is the translation which the reader is shown. */
export function comparedAs(table: Table, column: Column): [Sql, Column] {
  const reference = referenceTo(table, column)
  if (!isTranslated(column)) return [reference, column]
  const { all, wanted } = currentLanguages()
  const tags = (all[0] === unnamed ? ['en'] : wanted).map((tag) => sql.lit(tag))
  const translation: Column = {
    ...column,
    storage: 'text',
    sqlType: 'text',
    field: undefined,
    nullable: true,
    sortable: true,
    maxLength: undefined,
    collation: undefined,
  }
  return [table.dialect.translated(reference, column, tags), translation]
}

const operators = { lt: sql`<`, lteq: sql`<=`, gt: sql`>`, gteq: sql`>=` } as const

function conditionSql(dialect: Dialect, reference: Sql, column: Column, condition: Condition): Sql {
  const { predicate, value } = condition
  const equals = (item: unknown): Sql => dialect.isOneOf(reference, column, [item])
  const differs = (item: unknown): Sql => isNotTrue(equals(item))

  switch (predicate) {
    case 'null':
      return sql`${reference} is ${sql.raw(value ? 'null' : 'not null')}`
    case 'true':
    case 'false':
      return (value ? equals : differs)(predicate === 'true')
    case 'cont':
    case 'start':
    case 'end':
      if (value.includes('\0')) return never
      if (value === '') return sql`${reference} is not null`
      if (!condition.loose) return dialect.matches(reference, column, predicate, value)
      return anyOf(
        loosePatterns(value).map((each) => dialect.matchesLoosely(reference, column, predicate, each)),
      )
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

/** Lets a count be tested as a column is. */
const countColumn: Column = {
  name: 'count',
  sqlName: 'count',
  storage: 'integer',
  sqlType: 'bigint',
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

/** The two columns of a join, in a form in which `=` takes them. */
function sidesOf(outer: Table, inner: Table, { own, other }: Join): [Sql, Sql] {
  const sides = [[outer, columnOf(outer, own)] as const, [inner, columnOf(inner, other)] as const]
  const kinds = new Set(
    sides.map(([, column]) => holdsNumbers(column) || column.enumType || column.collation || column.storage),
  )
  const asText = kinds.size > 1 && !outer.dialect.comparesAcrossTypes
  return sides.map(([table, column]) =>
    asText ? table.dialect.asText(referenceTo(table, column)) : referenceTo(table, column),
  ) as [Sql, Sql]
}

/** A joined table as it stands in `from`. A plugin that hides rows only knows a table that Kysely's builder selects from. */
function sourceOf({ db, dialect, name, quoted, alias, plugins, hasCustomPlugins }: Table): Sql {
  const source = hasCustomPlugins ? withPlugins(db, plugins).selectFrom(name).selectAll() : sql.raw(quoted)
  return sql`${source} as ${sql.raw(dialect.quote(alias))}`
}

/** The parts of a subquery that follows some joins from a row of `outer`, or without one from any row. */
export function reachedBy(outer: Table | undefined, joins: readonly Join[]): Reached {
  const tables: Table[] = []
  const where: Sql[] = []
  for (const join of joins) {
    const before = tables.at(-1) ?? outer
    const table = joinedTable(join.store.inner, before)
    tables.push(table)
    where.push(
      ...(before ? [sql.join(sidesOf(before, table, join), sql` = `)] : []),
      filterSql(table, join.where, before !== undefined),
    )
  }
  const [last, end] = [tables.at(-1) as Table, joins.at(-1) as Join]
  return {
    from: sql.join(tables.map(sourceOf)),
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

/** Holds where a join leads to at least one row. `in` would list all that a rule allows, however few rows it guards. */
function someSql(table: Table, join: Join, isNarrowed: boolean): Sql {
  if (table.dialect.plansExistsAsJoin || (join.isRule && isNarrowed)) {
    const { from, where } = reachedBy(table, [join])
    return sql`exists (select 1 from ${from} where ${where})`
  }
  const { from, where, last } = reachedBy(undefined, [join])
  const [own, other] = sidesOf(table, last, join)
  return sql`${own} in (select ${other} from ${from} where ${where})`
}

function criterionSql(table: Table, criterion: Criterion, isNarrowed: boolean): Sql {
  const { dialect } = table
  if ('anyOf' in criterion)
    return anyOf(criterion.anyOf.map((alternative) => filterSql(table, alternative, isNarrowed)))
  if ('some' in criterion) return someSql(table, criterion.some, isNarrowed)
  if ('countOf' in criterion) return countTestSql(table, countSql(table, criterion.countOf), criterion)
  if ('not' in criterion) {
    const [only, ...others] = criterion.not
    // `exists` is never null, and only a bare `not exists` is planned as a join.
    const isExists = only && 'some' in only && others.length === 0 && dialect.plansExistsAsJoin
    const test = filterSql(table, criterion.not, isNarrowed)
    return isExists ? sql`not ${test}` : isNotTrue(test)
  }
  const columns = criterion.fields.map((name) => columnOf(table, name))
  return anyOf(columns.map((column) => conditionSql(dialect, ...comparedAs(table, column), criterion)))
}

/** Whether a criterion names the values that its rows have, such as a key or a parent. */
function narrows(criterion: Criterion): boolean {
  if ('anyOf' in criterion) return criterion.anyOf.every((all) => all.some(narrows))
  return 'fields' in criterion && (criterion.predicate === 'eq' || criterion.predicate === 'in')
}

/** The SQL that holds where all the criteria do. `isNarrowed` says that what stands around them leaves few rows. */
export function filterSql(table: Table, criteria: readonly Criterion[], isNarrowed = false): Sql {
  const hasFewRows = isNarrowed || criteria.some(narrows)
  return allOf(criteria.map((criterion) => criterionSql(table, criterion, hasFewRows)))
}
