import {
  ColumnNode,
  type Compilable,
  InsertQueryNode,
  type KyselyPlugin,
  ParseJSONResultsPlugin,
  type QueryResult,
  sql,
  UpdateQueryNode,
} from 'kysely'
import type { Row } from '../../store.js'
import { descendsFrom, withPlugins } from '../connection.js'
import type { Database, Dialect } from '../sql/dialect.js'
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

/** How a table's queries pass through the app's plugins. */
export interface Runner {
  /** What they are built on. Its own connection is never used, so a query can be kept and run in any transaction. */
  readonly builder: Database
  run(connection: Database, query: Compilable): Promise<QueryResult<Row>>
}

/** The store knows which columns hold JSON, so it leaves out the plugin that guesses. */
export function runnerFor(db: Database, { packer }: Dialect, columns: readonly Column[]): Runner {
  const own = db.getExecutor().plugins.filter((plugin) => !descendsFrom(plugin, ParseJSONResultsPlugin.name))
  const packed = packer ? columns.filter(packer.takes) : []
  return {
    builder: withPlugins(db, own.length > 0 ? [...own, spelling(db, columns)] : []),
    async run(connection, query) {
      const compiled = query.compile()
      const bare = connection.getExecutor().plugins.length > 0 ? connection.withoutPlugins() : connection
      let result = (await bare.executeQuery(compiled)) as QueryResult<Row>
      // First, so that the app's plugins see the stored values.
      if (packer)
        result.rows.forEach((cells, index, rows) => {
          rows[index] = packer.unpack(cells, packed)
        })
      for (const plugin of own) result = await plugin.transformResult({ result, queryId: compiled.queryId })
      return result
    },
  }
}
