import type { Dialect } from '../sql/dialect.js'
import { listOf, sql } from '../sql/fragment.js'
import { postgresRelation } from './catalog.js'
import { postgresComparisons } from './comparisons.js'
import { postgresIndexing } from './indexing.js'
import { postgresKeys } from './keys.js'
import { postgresCulprits, postgresRefusal } from './refusals.js'
import { postgresParameter, postgresSelected, postgresText, postgresWritten } from './values.js'

/** A cast of what is no JSON would be an error, so a text is first held against what texts by language look like. */
const character = String.raw`[^"\\\x01-\x1f]|\\["\\/bfnrt]|\\u(?!0000|[dD][89a-fA-F])[0-9a-fA-F]{4}|\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}`
const entry = String.raw`[ \t\r\n]*"[a-z]{2,3}(?:-[A-Za-z0-9]+)*"[ \t\r\n]*:[ \t\r\n]*(?:null|"(?:${character})*")[ \t\r\n]*`
const texts = String.raw`^\{${entry}(?:,${entry})*\}$`

export const postgres: Dialect = {
  ...postgresComparisons,
  ...postgresIndexing,
  ...postgresKeys,
  isLooselyTyped: false,
  hasOneConnection: false,
  countsViewWrites: true,
  relation: postgresRelation,
  selected: postgresSelected,
  read: (value) => value,
  placeholder: (place) => `$${place}`,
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
    return sql`(case when ${isTexts} then coalesce(${listOf(filled)}, ${json} ->> ${tags.at(-1)}) else ${plain} end)`
  },
  asText: postgresText,

  matches(text, predicate, value) {
    const escaped = value.replace(/[\\%_]/g, '\\$&')
    return sql`${text} ilike ${`${predicate === 'start' ? '' : '%'}${escaped}${predicate === 'end' ? '' : '%'}`}`
  },

  refusalOf: postgresRefusal,
  culprits: postgresCulprits,
}
