import {
  ColumnNode,
  ColumnUpdateNode,
  LimitNode,
  OffsetNode,
  OrderByItemNode,
  OrderByNode,
  ReturningNode,
  type SelectionNode,
  SelectModifierNode,
  type SelectQueryNode,
  type UpdateQueryNode,
  ValueNode,
  WhereNode,
} from 'kysely'
import type { Criterion, JoinedQuery } from '../../joins/criterion.js'
import type { Table } from '../tables/table.js'
import { filterSql } from './filter-sql.js'
import { sortSql } from './sort-sql.js'
import type { Written } from './write-row.js'

// The queries of every page, as the trees that Kysely's builders would make and its plugins expect. A builder copies the
// tree for each clause, which takes longer than SQLite does to find a row.

/** Without criteria there is none: with any condition, even `1 = 1`, SQLite would count row by row. */
function whereNode(table: Table, where: readonly Criterion[]): WhereNode | undefined {
  return where.length > 0 ? WhereNode.create(filterSql(table, where).toOperationNode()) : undefined
}

export function selectNode(
  table: Table,
  selections: readonly SelectionNode[],
  { where, sorts = [], limit, offset, lock }: JoinedQuery,
): SelectQueryNode {
  const order = sorts.map((sort) => OrderByItemNode.create(sortSql(table, sort).toOperationNode()))
  const most = Number.MAX_SAFE_INTEGER
  return {
    kind: 'SelectQueryNode',
    from: table.from,
    selections,
    where: whereNode(table, where),
    orderBy: order.length > 0 ? OrderByNode.create(order) : undefined,
    limit: limit !== undefined || offset ? LimitNode.create(ValueNode.create(limit ?? most)) : undefined,
    offset: offset ? OffsetNode.create(ValueNode.create(Math.min(offset, most))) : undefined,
    endModifiers: lock && table.relation.canLock ? [SelectModifierNode.create('ForNoKeyUpdate')] : undefined,
  }
}

export function returningNode({ selections }: Table): ReturningNode {
  return ReturningNode.create(selections.exact().nodes)
}

export function updateNode(
  table: Table,
  where: readonly Criterion[],
  values: readonly Written[],
): UpdateQueryNode {
  return {
    kind: 'UpdateQueryNode',
    table: table.from.froms[0],
    updates: values.map(({ column, parameter }) =>
      ColumnUpdateNode.create(
        ColumnNode.create(column.name),
        table.dialect.written(parameter, column).toOperationNode(),
      ),
    ),
    where: whereNode(table, where),
    returning: returningNode(table),
  }
}
