import {
  ColumnNode,
  InsertQueryNode,
  type KyselyPlugin,
  OperationNodeTransformer,
  ParseJSONResultsPlugin,
  sql,
  TableNode,
  UpdateQueryNode,
} from 'kysely'
import { descendsFrom } from '../connection.js'
import type { Database, TableName } from '../sql/dialect.js'
import { quote, quoted } from '../sql/names.js'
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
export function spelling(db: Database, columns: readonly Column[]): KyselyPlugin {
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

/** The plugin, if one is needed, that corrects what the others have made of a table's name. */
export function tableSpelling(made: TableName, right: TableName): KyselyPlugin[] {
  if (quoted(made) === quoted(right)) return []
  const transformer = new (class extends OperationNodeTransformer {
    protected override transformTable(node: TableNode): TableNode {
      if (node.table.identifier.name !== made.name) return node
      return right.schema
        ? TableNode.createWithSchema(right.schema, right.name)
        : TableNode.create(right.name)
    }
  })()
  return [
    {
      transformQuery: ({ node }) => transformer.transformNode(node),
      transformResult: async ({ result }) => result,
    },
  ]
}

/** The store knows which columns hold JSON, so it leaves out the plugin that guesses. */
export function pluginsOf(db: Database): KyselyPlugin[] {
  return db.getExecutor().plugins.filter((plugin) => !descendsFrom(plugin, ParseJSONResultsPlugin.name))
}

/** Whether a plugin may do more than rename, such as add a condition, a cell or an order, and so needs queries in their plain form. */
export function isWatched(db: Database): boolean {
  return pluginsOf(db).some(
    ({ constructor: { name } }) => name !== 'CamelCasePlugin' && name !== 'WithSchemaPlugin',
  )
}
