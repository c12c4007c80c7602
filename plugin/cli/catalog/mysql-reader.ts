import { sql } from 'kysely'
import { backquoted, tableSource, uniqueKeys } from '../../stores/kysely/mysql/catalog.js'
import type { Database, TableName } from '../../stores/kysely/sql/dialect.js'
import { quoted } from '../../stores/kysely/sql/names.js'
import type { Column } from '../../stores/kysely/values/column.js'
import type { CatalogColumn, CatalogReader } from './catalog.js'
import { choicesIn, constantIn } from './sql-constants.js'

/** `boolean` is another name for `tinyint(1)`, which older schemas use for small numbers too. */
async function holdsCounts(db: Database, table: TableName, { sqlName, storage }: Column): Promise<boolean> {
  if (storage !== 'boolean') return false
  const { rows } = await sql`
    select 1 from (select ${sql.id(sqlName)} as value from ${sql.raw(quoted(table, backquoted))} limit 10000) as sample
    where value not in (0, 1) limit 1`.execute(db)
  return rows.length > 0
}

/** An app's tests run its migrations on SQLite, which lacks the collation. Only MySQL and MariaDB read that comment. */
function referringType({ sqlType, isUnsigned, maxLength, collation }: Column): string {
  return maxLength
    ? `${sqlType}(${maxLength}) /*! collate ${collation} */`
    : sqlType + (isUnsigned ? ' unsigned' : '')
}

export const mysqlReader: CatalogReader = {
  // A transaction cannot be changed once it has begun, so this one takes its place.
  forbidWrites: sql`start transaction read only`,

  async list(db) {
    const { rows } = await sql<{ name: string }>`
      select table_name as name from information_schema.tables
      where table_schema = database() and table_type <> 'SEQUENCE' order by 1`.execute(db)
    return rows
  },

  async details(db, table, columns) {
    // MySQL puts its character set before each string. A backslash would need more than standard SQL to be read.
    const source = (await tableSource(db, table)).replace(/\b_[a-z\d]+(?=')|^.*\\.*$/gm, '')
    const details = new Map<string, Partial<CatalogColumn>>()
    for (const column of columns) {
      const { sqlName, defaultSql = '', labels } = column
      details.set(sqlName, {
        constant: defaultSql.includes('\\') ? undefined : constantIn(defaultSql),
        referringType: referringType(column),
        choices: labels ?? choicesIn(source, sqlName),
        ...((await holdsCounts(db, table, column)) && { storage: 'integer' }),
      })
    }
    const keys = [...(await uniqueKeys(db, table)).values()].filter((key) => !key.includes(''))
    return { columns: details, uniqueKeys: keys.sort((a, b) => a.length - b.length) }
  },
}
