import { randomInt, randomUUID } from 'node:crypto'

const digits = '0123456789'
const letters = 'abcdefghijklmnopqrstuvwxyz'

const alphabets = {
  hex: `${digits}abcdef`,
  base36: digits + letters,
  base62: digits + letters + letters.toUpperCase(),
  base64url: `${digits}${letters}${letters.toUpperCase()}_-`,
}

/** Crockford's, without I, L, O and U. */
const base32 = '0123456789ABCDEFGHJKMNPQRSTVWXYZ'

function drawn(alphabet: string, length: number): string {
  return Array.from({ length }, () => alphabet[randomInt(alphabet.length)]).join('')
}

/** The time, which leads the keys that sort by their age. */
function now(radix: number, length: number): string {
  return Date.now().toString(radix).padStart(length, '0')
}

const formats = {
  uuid: () => randomUUID(),
  uuid7: () => now(16, 12).replace(/^.{8}/, '$&-') + randomUUID().slice(13).replace('4', '7'),
  cuid: () => `c${now(36, 8)}${drawn(alphabets.base36, 16)}`,
  cuid2: () => drawn(letters, 1) + drawn(alphabets.base36, 23),
  ulid: () =>
    now(32, 10).replace(/./g, (digit) => base32.charAt(Number.parseInt(digit, 32))) + drawn(base32, 16),
}

/**
 * A new key, for a table whose keys are made by the program that owns it.
 *
 * @example
 * kyselyStore(db, 'User', { defaults: { id: () => randomKey('cuid') } })
 */
export function randomKey(format: keyof typeof formats): string
export function randomKey(alphabet: keyof typeof alphabets, length: number): string
export function randomKey(name: keyof typeof formats | keyof typeof alphabets, length = 0): string {
  if (Object.hasOwn(formats, name)) return formats[name as keyof typeof formats]()
  if (Object.hasOwn(alphabets, name) && length > 0)
    return drawn(alphabets[name as keyof typeof alphabets], length)
  throw new TypeError(
    `randomKey takes ${Object.keys(formats).join(', ')}, or one of ${Object.keys(alphabets).join(', ')} and a length.`,
  )
}
