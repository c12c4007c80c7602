import type { SelectQueryNode, TableNode } from 'kysely'
import { remembering } from '../../../../views-runtime/bounded-cache.js'
import type { Database, TableName } from './dialect.js'

export const quote: (identifier: string) => string = remembering((name) => `"${name.replaceAll('"', '""')}"`)

export function quoted({ schema, name }: TableName): string {
  return schema === undefined ? quote(name) : `${quote(schema)}.${quote(name)}`
}

/** The table of a store. */
export interface TableSource {
  /** As Kysely's builders and plugins take it. */
  readonly name: string
  /** Where the name is from the database's catalog, since the plugins need not lead back to it. */
  readonly sqlName?: TableName
}

/** The table that Kysely and its plugins make of a name. */
export function tableNameOf(db: Database, name: string): TableName {
  const { from } = db.selectFrom(name).selectAll().compile().query as Required<SelectQueryNode>
  const { table } = from.froms[0] as TableNode
  return { schema: table.schema?.name, name: table.identifier.name }
}
