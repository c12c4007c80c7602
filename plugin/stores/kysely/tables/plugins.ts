import {
  ColumnNode,
  InsertQueryNode,
  type KyselyPlugin,
  OperationNodeTransformer,
  ParseJSONResultsPlugin,
  type RootOperationNode,
  sql,
  TableNode,
  UpdateQueryNode,
} from 'kysely'
import { descendsFrom, dialectOf } from '../connection.js'
import type { Database, TableName } from '../sql/dialect.js'
import type { Column } from '../values/column.js'

/** The names that the app's plugins give to some columns in results. One row with every name shows them. */
export async function namesInResults(
  db: Database,
  sqlNames: readonly string[],
): Promise<Map<string, string>> {
  const { quote } = dialectOf(db)
  const aliases = sqlNames.map((name, index) => sql`${sql.lit(index)} as ${sql.raw(quote(name))}`)
  const { rows } = await sql<Record<string, number>>`select ${sql.join(aliases)}`.execute(db)
  return new Map(Object.entries(rows[0] ?? {}).map(([name, index]) => [sqlNames[index] as string, name]))
}

function queryPlugin(transform: (node: RootOperationNode) => RootOperationNode): KyselyPlugin {
  return { transformQuery: ({ node }) => transform(node), transformResult: async ({ result }) => result }
}

/**
 * Corrects the names of written columns after the app's plugins, whose renaming may not be reversible:
 * `CamelCasePlugin` turns `address_line_1` into `addressLine1`, and that into `address_line1`.
 */
export function columnSpelling(db: Database, columns: readonly Column[]): KyselyPlugin {
  const { quote } = dialectOf(db)
  const sqlNames = new Map(columns.map(({ name, sqlName }) => [sql.id(name).compile(db).sql, sqlName]))
  const respell = (node: ColumnNode): ColumnNode =>
    ColumnNode.create(sqlNames.get(quote(node.column.name)) ?? node.column.name)
  return queryPlugin((node) => {
    if (InsertQueryNode.is(node)) return { ...node, columns: node.columns?.map(respell) }
    if (!UpdateQueryNode.is(node)) return node
    const updates = node.updates?.map((update) =>
      ColumnNode.is(update.column) ? { ...update, column: respell(update.column) } : update,
    )
    return { ...node, updates }
  })
}

/** The same for a table, which the app's plugins have given the name `wrong`. */
export function tableSpelling(wrong: TableName, { schema, name }: TableName): KyselyPlugin {
  const transformer = new (class extends OperationNodeTransformer {
    protected override transformTable(node: TableNode): TableNode {
      if (node.table.identifier.name !== wrong.name) return node
      return schema ? TableNode.createWithSchema(schema, name) : TableNode.create(name)
    }
  })()
  return queryPlugin((node) => transformer.transformNode(node))
}

/** The app's plugins. The store knows which columns hold JSON, so it leaves out the one that guesses. */
export function pluginsOf(db: Database): KyselyPlugin[] {
  return db.getExecutor().plugins.filter((plugin) => !descendsFrom(plugin, ParseJSONResultsPlugin.name))
}

/** Whether a plugin is known to do nothing but rename. Any other may add a condition, a column or an order. */
export function onlyRenames({ constructor: { name } }: KyselyPlugin): boolean {
  return name === 'CamelCasePlugin' || name === 'WithSchemaPlugin'
}
