import type { Dialect } from '../sql/dialect.js'
import { listOf, raw, type Sql, sql } from '../sql/fragment.js'
import { sqliteRelation } from './catalog.js'
import { sqliteComparisons } from './comparisons.js'
import { sqliteIndexing } from './indexing.js'
import { asJson } from './json-rows.js'
import { sqliteKeys } from './keys.js'
import { endTimedOutStatement, takeWriteLock } from './locks.js'
import { sqliteCulprits, sqliteRefusal } from './refusals.js'
import { asTypedBytes } from './typed-rows.js'
import { sqliteParameter, sqliteRead, sqliteSelected } from './values.js'

const maxPatternBytes = 50_000

/** `ü*` becomes `[üÜ][*]`. LIKE and lower() know the case of ASCII letters only. */
function globInAnyCase(text: string): string {
  return text.replace(/[\p{Cased}*?[]/gu, (character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()])
    return `[${[...cases].filter((variant) => [...variant].length === 1).join('')}]`
  })
}

export const sqlite: Dialect = {
  ...sqliteComparisons,
  ...sqliteIndexing,
  ...sqliteKeys,
  isLooselyTyped: true,
  hasOneConnection: true,
  countsViewWrites: false,
  relation: sqliteRelation,
  selected: sqliteSelected,
  read: sqliteRead,
  packings: { exact: asTypedBytes, quick: asJson },
  placeholder: () => '?',
  parameter: sqliteParameter,
  written: (parameter) => sql`${parameter}`,
  translated(reference, { storage }, tags) {
    const textIn = (tag: Sql): Sql => sql`json_extract(${reference}, '$."' || ${tag} || '"')`
    const filled = tags.map(
      (tag) => sql`iif(trim(${textIn(tag)}, char(32, 9, 10, 13)) <> '', ${textIn(tag)}, null)`,
    )
    const isTexts = sql`${reference} glob '{*' and not exists (select 1 from json_each(${reference})
      where type not in ('text', 'null') or (key || '-' not glob '[a-z][a-z]-*' and key || '-' not glob '[a-z][a-z][a-z]-*'))`
    return sql`case when not json_valid(${reference}) then ${reference}
      when ${isTexts} then coalesce(${listOf(filled)}, ${textIn(tags.at(-1) as Sql)})
      else ${storage === 'json' ? sql`json_extract(${reference}, '$')` : reference} end`
  },
  asText: (reference) => sql`cast(${reference} as text)`,

  matches(text, predicate, value) {
    const pattern = `${predicate === 'start' ? '' : '*'}${globInAnyCase(value)}${predicate === 'end' ? '' : '*'}`
    if (Buffer.byteLength(pattern) <= maxPatternBytes) return sql`${text} glob ${pattern}`
    if (predicate === 'end') return sql`substr(lower(${text}), -length(${value})) = lower(${value})`
    return sql`instr(lower(${text}), lower(${value})) ${raw(predicate === 'start' ? '= 1' : '> 0')}`
  },

  refusalOf: sqliteRefusal,
  culprits: sqliteCulprits,
  prepareToWrite: takeWriteLock,
  recover: endTimedOutStatement,
}
