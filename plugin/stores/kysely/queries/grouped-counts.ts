import {
  type CountTest,
  type Criterion,
  type Join,
  type JoinedQuery,
  passesCount,
} from '../../joins/criterion.js'
import { type Sql, sql } from '../sql/fragment.js'
import { allOf, never } from '../sql/logic-sql.js'
import { columnOf, referenceTo, type Table } from '../tables/table.js'
import type { Column } from '../values/column.js'
import { countTestSql, reachedBy } from './filter-sql.js'

// A count is looked up for each row. For a whole table it is several times quicker to group the rows that are counted.

interface Groups {
  /** The table's column, and what stands for it in a group. */
  readonly own: Column
  readonly owner: Sql
  readonly count: Sql
  /** Selects `owner` of each group. A row that leads to nothing has no group. */
  readonly owners: Sql
}

/**
 * Undefined unless the joins start from the table's primary key: otherwise most groups may be of other rows than its own.
 * Also where a collation or a conversion could group the values otherwise than the join compares them.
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
  // For `not in`, PostgreSQL would read a long list anew for each row.
  return table.dialect.isLooselyTyped
    ? sql`not coalesce(${own} in (${failing}), ${never})`
    : sql`not exists (select 1 from (${failing}) as _failing_ where _failing_.owner = ${own})`
}

/** A page that holds less of its list than this is filled long before the table ends. */
const smallShare = 0.1

/** The condition of a query that tests nothing but counts, and must test most rows. Undefined for any other. */
export function groupedFilterSql(
  table: Table,
  { where, limit, offset = 0, total = Number.POSITIVE_INFINITY }: JoinedQuery,
): Sql | undefined {
  const endsEarly = limit !== undefined && offset + limit < total * smallShare
  if (endsEarly || table.isWatched || !where.every(comparesCount)) return undefined
  const tests = where.map((test) => groupedTestSql(table, test))
  return tests.every((test) => test !== undefined) ? allOf(tests) : undefined
}
