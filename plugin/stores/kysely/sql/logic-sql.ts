import { listOf, literal, type Sql, sql } from './fragment.js'

export const always: Sql = sql`1 = 1`
export const never: Sql = sql`1 = 0`

const longestChain = 50

/** In halves, because SQLite refuses an expression that is 1,000 deep, as a chain of that many parts is. */
function joined(parts: readonly Sql[], operator: 'and' | 'or'): Sql {
  const middle = parts.length >> 1
  const terms =
    parts.length > longestChain
      ? [parts.slice(0, middle), parts.slice(middle)].map((half) => joined(half, operator))
      : parts
  return sql`(${listOf(terms, ` ${operator} `)})`
}

export function allOf(parts: readonly Sql[]): Sql {
  return parts.length > 1 ? joined(parts, 'and') : (parts[0] ?? always)
}

export function anyOf(parts: readonly Sql[]): Sql {
  return parts.length > 1 ? joined(parts, 'or') : (parts[0] ?? never)
}

/** `('a', 'b')` */
export function literals(words: readonly string[]): Sql {
  return sql`(${listOf(words.map((word) => literal(word)))})`
}
