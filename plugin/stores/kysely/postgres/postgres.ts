import { sql } from 'kysely'
import type { Database, Dialect } from '../sql/dialect.js'
import { quoted } from '../sql/names.js'
import { postgresRelation } from './catalog.js'
import { postgresComparisons } from './comparisons.js'
import { postgresCulprits, postgresRefusal } from './refusals.js'
import { postgresParameter, postgresSelected, postgresText, postgresWritten } from './values.js'

/** A cast of what is no JSON would be an error, so a text is first held against what texts by language look like. */
const character = String.raw`[^"\\\x01-\x1f]|\\["\\/bfnrt]|\\u(?!0000|[dD][89a-fA-F])[0-9a-fA-F]{4}|\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}`
const entry = String.raw`[ \t\r\n]*"[a-z]{2,3}(?:-[A-Za-z0-9]+)*"[ \t\r\n]*:[ \t\r\n]*(?:null|"(?:${character})*")[ \t\r\n]*`
const texts = String.raw`^\{${entry}(?:,${entry})*\}$`

export const postgres: Dialect = {
  ...postgresComparisons,
  isLooselyTyped: false,
  countsViewWrites: true,
  relation: postgresRelation,
  selected: postgresSelected,
  read: (value) => value,
  parameter: postgresParameter,
  written: postgresWritten,
  translated(reference, { storage }, tags) {
    const json = sql`${reference}::jsonb`
    const filled = tags.map(
      (tag) => sql`case when ${json} ->> ${tag} ~ '[^ \\t\\r\\n]' then ${json} ->> ${tag} end`,
    )
    const [isTexts, plain] =
      storage === 'json'
        ? [sql`jsonb_typeof(${json}) = 'object'`, sql`${json} #>> '{}'`]
        : [sql`${reference} ~ ${texts}`, reference]
    return sql`(case when ${isTexts} then coalesce(${sql.join(filled)}, ${json} ->> ${tags.at(-1)}) else ${plain} end)`
  },
  asText: postgresText,

  matches(text, predicate, value) {
    const escaped = value.replace(/[\\%_]/g, '\\$&')
    return sql`${text} ilike ${`${predicate === 'start' ? '' : '%'}${escaped}${predicate === 'end' ? '' : '%'}`}`
  },

  sortsInMemory(db, query) {
    // However small the table is now, an index must be taken where there is one.
    async function ask(transaction: Database): Promise<boolean> {
      const sorting = (value: string): Promise<unknown> =>
        sql`select set_config('enable_sort', ${value}, true), set_config('enable_incremental_sort', ${value}, true)`.execute(
          transaction,
        )
      await sorting('off')
      const { rows } = await sql.raw(`explain (format json) ${query}`).execute(transaction)
      await sorting('on')
      return JSON.stringify(rows).includes('Sort Key')
    }
    return db.isTransaction ? ask(db) : db.transaction().execute(ask)
  },
  async isTaken(db, table, name) {
    const query = sql`select 1 from pg_class where relname = ${name}
      and relnamespace = (select relnamespace from pg_class where oid = ${quoted(table)}::regclass)`
    return (await query.execute(db)).rows.length > 0
  },
  createIndex: (name, table, terms) => `CREATE INDEX ${name} ON ${quoted(table)} (${terms})`,
  refusalOf: postgresRefusal,
  culprits: postgresCulprits,
}
