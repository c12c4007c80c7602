import { sql } from 'kysely'
import {
  type CountTest,
  type Criterion,
  type Join,
  type JoinedQuery,
  passesCount,
} from '../../joins/criterion.js'
import type { Sql } from '../sql/expressions.js'
import { allOf, isNotTrue } from '../sql/expressions.js'
import { columnOf, referenceTo, type Table } from '../tables/table.js'
import type { Column } from '../values/column.js'
import { countTestSql, reachedBy } from './filters.js'

// A filter by a count usually runs a subquery for each row. For a whole table, one `group by` is several times quicker.

interface Groups {
  /** The table's key. */
  readonly own: Column
  /** The column that refers to it, by which the counted rows are grouped. */
  readonly owner: Sql
  readonly count: Sql
  /** Selects `owner` of each group. A row that leads to nothing has no group. */
  readonly owners: Sql
}

/**
 * The counted rows, grouped by the row of `table` that they belong to. Undefined unless the joins start from its primary
 * key, since most groups could otherwise belong to no row of it. The key must be an integer or a UUID: for other types, a
 * collation or a conversion could make `group by` disagree with the join.
 */
export function groupsOf(table: Table, joins: readonly Join[]): Groups | undefined {
  const { from, where, count, first } = reachedBy(undefined, joins)
  const join = joins[0] as Join
  const [own, other] = [columnOf(table, join.own), columnOf(first, join.other)]
  const isPlain = ({ storage, isUntyped }: Column): boolean =>
    storage === own.storage && (storage === 'integer' || storage === 'uuid') && !isUntyped
  const { primaryKey } = table.relation
  if (primaryKey.length !== 1 || primaryKey[0] !== own.sqlName || !isPlain(own) || !isPlain(other))
    return undefined
  const owner = referenceTo(first, other)
  const owners = sql`select ${owner} as owner from ${from} where ${where} and ${owner} is not null group by ${owner}`
  return { own, owner, count: count(), owners }
}

function comparesCount(criterion: Criterion): criterion is CountTest {
  return 'countOf' in criterion && criterion.tests.flatMap(({ value }) => value).every(Number.isSafeInteger)
}

function groupedTestSql(table: Table, test: CountTest): Sql | undefined {
  const groups = groupsOf(table, test.countOf)
  if (!groups) return undefined
  const own = referenceTo(table, groups.own)
  const passes = countTestSql(table, groups.count, test)
  if (!passesCount(0, test)) return sql`${own} in (${groups.owners} having ${passes})`
  const failing = sql`${groups.owners} having not (${passes})`
  return table.dialect.plansExistsAsJoin
    ? sql`not exists (select 1 from (${failing}) as _failing_ where _failing_.owner = ${own})`
    : isNotTrue(sql`${own} in (${failing})`)
}

/** A page that ends within this share of its list is filled sooner by counting row by row. */
const smallShare = 0.1

/** The condition of a query that tests nothing but counts, and must test most rows. Undefined for any other. */
export function groupedFilterSql(
  table: Table,
  { where, limit, offset = 0, total = Number.POSITIVE_INFINITY }: JoinedQuery,
): Sql | undefined {
  const endsEarly = limit !== undefined && offset + limit < total * smallShare
  if (endsEarly || table.hasCustomPlugins || !where.every(comparesCount)) return undefined
  const tests = where.map((test) => groupedTestSql(table, test))
  return tests.every((test) => test !== undefined) ? allOf(tests) : undefined
}
