import {
  ColumnNode,
  type CompiledQuery,
  createQueryId,
  InsertQueryNode,
  type KyselyPlugin,
  ParseJSONResultsPlugin,
  type QueryResult,
  type RootOperationNode,
  sql,
  UpdateQueryNode,
} from 'kysely'
import type { Row } from '../../store.js'
import { descendsFrom, withPlugins } from '../connection.js'
import type { Database } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'

/** A plugin may rename the columns of a result. One row with every name shows what it makes of them. */
export async function namesInResults(
  db: Database,
  sqlNames: readonly string[],
): Promise<Map<string, string>> {
  const aliases = sqlNames.map((name, index) => sql`${sql.lit(index)} as ${sql.raw(quote(name))}`)
  const { rows } = await sql<Record<string, number>>`select ${sql.join(aliases)}`.execute(db)
  return new Map(Object.entries(rows[0] ?? {}).map(([name, index]) => [sqlNames[index] as string, name]))
}

/** Comes last for queries. A renaming need not lead back: `address_line_1`, `addressLine1`, `address_line1`. */
function spelling(db: Database, columns: readonly Column[]): KyselyPlugin {
  const sqlNames = new Map(columns.map(({ name, sqlName }) => [sql.id(name).compile(db).sql, sqlName]))
  const respell = (node: ColumnNode): ColumnNode =>
    ColumnNode.create(sqlNames.get(quote(node.column.name)) ?? node.column.name)
  return {
    transformQuery({ node }) {
      if (InsertQueryNode.is(node)) return { ...node, columns: node.columns?.map(respell) }
      if (!UpdateQueryNode.is(node)) return node
      const updates = node.updates?.map((update) =>
        ColumnNode.is(update.column) ? { ...update, column: respell(update.column) } : update,
      )
      return { ...node, updates }
    },
    transformResult: async ({ result }) => result,
  }
}

/** Runs a query. Unless it is compiled, the plugins see it first. `read` comes before them, so that they see the stored values. */
export type Run = (
  connection: Database,
  query: RootOperationNode | CompiledQuery,
  read?: (results: Row[]) => Row[],
) => Promise<QueryResult<Row>>

/** The store knows which columns hold JSON, so it leaves out the plugin that guesses. */
function pluginsOf(db: Database): KyselyPlugin[] {
  return db.getExecutor().plugins.filter((plugin) => !descendsFrom(plugin, ParseJSONResultsPlugin.name))
}

/** Whether a plugin may do more than rename, such as add a condition, a cell or an order, and so needs queries in their plain form. */
export function isWatched(db: Database): boolean {
  return pluginsOf(db).some(
    ({ constructor: { name } }) => name !== 'CamelCasePlugin' && name !== 'WithSchemaPlugin',
  )
}

export function runThroughPlugins(db: Database, columns: readonly Column[]): Run {
  const own = pluginsOf(db)
  const compiler = withPlugins(db, own.length > 0 ? [...own, spelling(db, columns)] : []).getExecutor()
  function compile(node: RootOperationNode): CompiledQuery {
    const queryId = createQueryId()
    return compiler.compileQuery(compiler.transformQuery(node, queryId), queryId)
  }
  return async (connection, query, read) => {
    const compiled = 'kind' in query ? compile(query) : query
    const bare = connection.getExecutor().plugins.length > 0 ? connection.withoutPlugins() : connection
    let result = (await bare.executeQuery(compiled)) as QueryResult<Row>
    if (read) result = { ...result, rows: read(result.rows) }
    for (const plugin of own) result = await plugin.transformResult({ result, queryId: compiled.queryId })
    return result
  }
}
