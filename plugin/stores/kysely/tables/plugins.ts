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
import type { Sql } from '../sql/fragment.js'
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

/** A query, as Kysely's builders make it, and perhaps as text. */
export interface Statement {
  tree(): RootOperationNode
  /** It is run where no plugin needs the tree, which takes longer to build than SQLite does to find a row. */
  readonly text?: Sql
}

/** Runs a query. `read` comes before the plugins, so that they see the stored values. */
export type Run = (
  connection: Database,
  statement: Statement,
  read?: (results: Row[]) => Row[],
) => Promise<QueryResult<Row>>

/** Its tree is made only for a logger or a driver that asks. */
class CompiledText implements CompiledQuery {
  /** An own property, so that a copy has it too. */
  static readonly #query: PropertyDescriptor = {
    get(this: CompiledText) {
      this.#tree ??= this.#compileTree().query
      return this.#tree
    },
    enumerable: true,
  }

  declare readonly query: RootOperationNode
  readonly sql: string
  readonly parameters: readonly unknown[]
  readonly queryId: CompiledQuery['queryId']
  readonly #compileTree: () => CompiledQuery
  #tree: RootOperationNode | undefined

  constructor({ sql, parameters, queryId }: CompiledQuery, compileTree: () => CompiledQuery) {
    this.sql = sql
    this.parameters = parameters
    this.queryId = queryId
    this.#compileTree = compileTree
    Object.defineProperty(this, 'query', CompiledText.#query)
  }
}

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

export function runThroughPlugins(db: Database, columns: readonly Column[], needsTrees: boolean): Run {
  const own = pluginsOf(db)
  const compiler = withPlugins(db, own.length > 0 ? [...own, spelling(db, columns)] : []).getExecutor()
  function compile({ text, tree }: Statement): CompiledQuery {
    const queryId = createQueryId()
    const compileTree = (): CompiledQuery =>
      compiler.compileQuery(compiler.transformQuery(tree(), queryId), queryId)
    if (!text || needsTrees) return compileTree()
    return new CompiledText(compiler.compileQuery(text.toOperationNode(), queryId), compileTree)
  }
  return async (connection, statement, read) => {
    const compiled = compile(statement)
    const bare = connection.getExecutor().plugins.length > 0 ? connection.withoutPlugins() : connection
    let result = (await bare.executeQuery(compiled)) as QueryResult<Row>
    if (read) result = { ...result, rows: read(result.rows) }
    for (const plugin of own) result = await plugin.transformResult({ result, queryId: compiled.queryId })
    return result
  }
}
