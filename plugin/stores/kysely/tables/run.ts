import {
  type CompiledQuery,
  createQueryId,
  type KyselyPlugin,
  type QueryResult,
  type RootOperationNode,
} from 'kysely'
import type { Row } from '../../store.js'
import { dialectOf, withPlugins } from '../connection.js'
import type { Database } from '../sql/dialect.js'
import type { Sql } from '../sql/fragment.js'
import type { Column } from '../values/column.js'
import { CompiledText, isUsualCompiler } from './compiled-text.js'
import { pluginsOf, spelling } from './plugins.js'

/** A query, as Kysely's builders make it, and perhaps as text. */
export interface Statement {
  tree(): RootOperationNode
  /** It is run where nothing needs the tree, which takes longer to build than SQLite does to find a row. */
  text?(): Sql
}

/** Runs a query. `read` comes before the plugins, so that they see the stored values. */
export type Run = (
  connection: Database,
  statement: Statement,
  read?: (results: Row[]) => Row[],
) => Promise<QueryResult<Row>>

export function runThroughPlugins(
  db: Database,
  columns: readonly Column[],
  isWatched: boolean,
  last: readonly KyselyPlugin[],
): Run {
  const dialect = dialectOf(db)
  const plugins = pluginsOf(db)
  const compiler = withPlugins(
    db,
    plugins.length > 0 ? [...plugins, spelling(db, columns), ...last] : last,
  ).getExecutor()
  const takesText = !isWatched && isUsualCompiler(compiler, dialect)

  function compile({ text, tree }: Statement): CompiledQuery {
    const compileTree = (queryId = createQueryId()): CompiledQuery =>
      compiler.compileQuery(compiler.transformQuery(tree(), queryId), queryId)
    return text && takesText ? new CompiledText(text(), dialect, compileTree) : compileTree()
  }

  /** Only `executeQuery` is sure to refuse a transaction of the app's that has ended. */
  const execute: (connection: Database, query: CompiledQuery) => Promise<QueryResult<unknown>> =
    db.isTransaction
      ? (connection, query) => connection.withoutPlugins().executeQuery(query)
      : (connection, query) => connection.getExecutor().provideConnection((open) => open.executeQuery(query))

  return async (connection, statement, read) => {
    const query = compile(statement)
    let result = (await execute(connection, query)) as QueryResult<Row>
    if (read) result = { ...result, rows: read(result.rows) }
    for (const plugin of plugins) result = await plugin.transformResult({ result, queryId: query.queryId })
    return result
  }
}
