import type { SelectQueryNode, TableNode } from 'kysely'
import type { Database, TableName } from './dialect.js'

/** Quotes a name as the SQL standard does. Outside a dialect, use `Dialect.quote`. */
export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`
}

/** A table's name as it stands in SQL, with its schema where it has one. */
export function quoted({ schema, name }: TableName, quote = doubleQuoted): string {
  return schema === undefined ? quote(name) : `${quote(schema)}.${quote(name)}`
}

/** The table of a store. */
export interface TableSource {
  /** As Kysely's builders and plugins take it. */
  readonly name: string
  /** Given where the name was read from the database's catalog, since a plugin's renaming may not be reversible. */
  readonly sqlName?: TableName
}

/** The table that Kysely and its plugins make of a name. */
export function tableNameOf(db: Database, name: string): TableName {
  const { from } = db.selectFrom(name).selectAll().compile().query as Required<SelectQueryNode>
  const { table } = from.froms[0] as TableNode
  return { schema: table.schema?.name, name: table.identifier.name }
}
