import { type RawBuilder, type SqlBool, sql } from 'kysely'

/** A piece of SQL with its parameters. Kysely's plugins do not rename what is inside it. */
export type Sql = RawBuilder<unknown>

export const always: Sql = sql`1 = 1`
export const never: Sql = sql`1 = 0`

const longestChain = 50

/** SQLite refuses an expression that is 1,000 deep, as a chain of that many parts is. So a long one is split in halves. */
function joined(parts: readonly Sql[], operator: 'and' | 'or'): Sql {
  const middle = parts.length >> 1
  const terms =
    parts.length > longestChain
      ? [parts.slice(0, middle), parts.slice(middle)].map((half) => joined(half, operator))
      : parts
  return sql`(${sql.join(terms, sql.raw(` ${operator} `))})`
}

export function allOf(parts: readonly Sql[]): Sql {
  return parts.length > 1 ? joined(parts, 'and') : (parts[0] ?? always)
}

export function anyOf(parts: readonly Sql[]): Sql {
  return parts.length > 1 ? joined(parts, 'or') : (parts[0] ?? never)
}

/** Unlike `not`, it holds where the condition is null. */
export function isNotTrue(condition: Sql): Sql {
  return sql`not coalesce(${condition}, ${never})`
}

/** With the type that Kysely's `where` asks for. */
export function asCondition(condition: Sql): RawBuilder<SqlBool> {
  return condition as RawBuilder<SqlBool>
}

/** A list of constants: `('a', 'b')`. */
export function literals(words: readonly string[]): Sql {
  return sql`(${sql.join(words.map((word) => sql.lit(word)))})`
}

/** What the SQL standard has for these `Comparisons`. */
export const standardComparisons = {
  groupKey: (reference: Sql): Sql => reference,
  asText: (value: Sql): Sql => sql`cast(${value} as text)`,
  nullsLast: (key: Sql, direction: 'asc' | 'desc'): Sql => sql`${key} ${sql.raw(direction)} nulls last`,
  nullsFirst: (key: Sql, direction: 'asc' | 'desc'): Sql => sql`${key} ${sql.raw(direction)} nulls first`,
}
