import type { Expression, RootOperationNode } from 'kysely'
import { objectOf } from '../../../../views-runtime/objects.js'
import type { Criterion, JoinedQuery } from '../../joins/criterion.js'
import { listOf, raw, type Sql, sql } from '../sql/fragment.js'
import { allOf } from '../sql/logic-sql.js'
import { quote } from '../sql/names.js'
import type { Statement } from '../tables/run.js'
import type { Selected } from '../tables/selection.js'
import { referenceTo, type Table } from '../tables/table.js'
import { filterSql } from './filter-sql.js'
import { groupedFilterSql } from './grouped-counts.js'
import { rowIdIn } from './row-id.js'
import { sortSql } from './sort-sql.js'
import type { Written } from './write-row.js'

interface Clauses {
  readonly where: Sql | undefined
  readonly order: readonly Sql[]
  readonly limit?: number
  readonly offset?: number
  readonly locks?: boolean
}

const most = Number.MAX_SAFE_INTEGER

function clausesOf(table: Table, query: JoinedQuery): Clauses {
  const { where, sorts = [], limit, offset, lock } = query
  const row = rowIdIn(table, where)
  const asksNoMore =
    (limit ?? 1) >= 1 && !offset && sorts.every(({ field, via }) => field === row?.column.name && !via)
  // One row needs no order and no limit, unless a plugin joins others to it.
  if (row && asksNoMore && !table.isWatched)
    return { where: sql`${referenceTo(table, row.column)} = ${row.id}`, order: [] }
  return {
    // With any condition, even `1 = 1`, SQLite would count row by row.
    where: where.length > 0 ? (groupedFilterSql(table, query) ?? filterSql(table, where)) : undefined,
    order: sorts.map((sort) => sortSql(table, sort)),
    limit: limit ?? (offset ? most : undefined),
    offset: offset ? Math.min(offset, most) : undefined,
    locks: lock && table.relation.canLock,
  }
}

/** `condition` must hold beside the query's criteria. */
export function selectStatement(
  table: Table,
  selected: Selected,
  query: JoinedQuery,
  condition?: Sql,
): Statement {
  const { where: own, order, limit, offset, locks } = clausesOf(table, query)
  const where = own && condition ? allOf([own, condition]) : (own ?? condition)

  function text(): Sql {
    let built = raw(`select ${selected.text} from ${table.quoted}`)
    if (where) built = sql`${built} where ${where}`
    if (order.length > 0) built = sql`${built} order by ${listOf(order)}`
    if (limit !== undefined) built = sql`${built} limit ${limit}`
    if (offset) built = sql`${built} offset ${offset}`
    return locks ? sql`${built} for ${raw(query.forDelete ? 'update' : 'no key update')}` : built
  }

  function tree(): RootOperationNode {
    let built = table.builder.selectFrom(table.name).select(selected.expression)
    if (where) built = built.where(where as Expression<boolean>)
    for (const each of order) built = built.orderBy(each)
    if (limit !== undefined) built = built.limit(limit)
    if (offset) built = built.offset(offset)
    if (locks) built = query.forDelete ? built.forUpdate() : built.forNoKeyUpdate()
    return built.toOperationNode()
  }
  return { text, tree }
}

export function updateStatement(
  table: Table,
  criteria: readonly Criterion[],
  values: readonly Written[],
): Statement {
  const { where } = clausesOf(table, { where: criteria })
  const returned = table.selections.exact()

  function text(): Sql {
    const changes = listOf(values.map(({ column, value }) => sql`${raw(quote(column.sqlName))} = ${value}`))
    const built = sql`update ${raw(table.quoted)} set ${changes}`
    return sql`${where ? sql`${built} where ${where}` : built} returning ${raw(returned.text)}`
  }

  function tree(): RootOperationNode {
    const built = table.builder.updateTable(table.name).set(byName(values)).returning(returned.expression)
    return (where ? built.where(where as Expression<boolean>) : built).toOperationNode()
  }
  return { text, tree }
}

export function insertStatement(table: Table, values: readonly Written[]): Statement {
  const insert = table.builder.insertInto(table.name).returning(table.selections.exact().expression)
  return {
    tree: () =>
      (values.length > 0 ? insert.values(byName(values)) : insert.defaultValues()).toOperationNode(),
  }
}

export function deleteStatement(
  table: Table,
  criteria: readonly Criterion[],
  returnsRows: boolean,
): Statement {
  const built = table.builder.deleteFrom(table.name).where(filterSql(table, criteria) as Expression<boolean>)
  return {
    tree: () =>
      (returnsRows ? built.returning(table.selections.exact().expression) : built).toOperationNode(),
  }
}

function byName(values: readonly Written[]): Record<string, Sql> {
  return objectOf(values.map(({ column, value }) => [column.name, value]))
}
