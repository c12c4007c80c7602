import { hash } from 'node:crypto'
import { keyOf, keyText } from '../../records/key.js'
import { modelOf } from '../../records/model.js'

/**
 * The last digest. A control usually shows its value exactly as stored, so the same string is hashed twice in a row.
 */
let last = { text: '', digest: hash('sha256', '', 'base64url').slice(0, 10) }

/** 60 bits. A client gains nothing by a collision, so they only have to rule out chance. */
function digest(text: string): string {
  if (text !== last.text) last = { text, digest: hash('sha256', text, 'base64url').slice(0, 10) }
  return last.digest
}

function joined(texts: readonly string[]): string {
  return `[${texts.map((text) => `${text.length}:${text}`).join('')}`
}

/** A value as text, whichever type a driver gave it: `5`, `'5'` and `5n` are the same. */
export function fingerprint(value: unknown, around: readonly object[] = []): string {
  if (value === null || value === undefined) return '\0'
  if (typeof value !== 'object' || value instanceof Date || value instanceof Uint8Array) return keyText(value)
  if (around.includes(value)) return '\0'
  const below = (each: unknown): string => fingerprint(each, [...around, value])
  if (Symbol.iterator in value) return joined(Array.from(value as Iterable<unknown>, below))
  const prototype = Object.getPrototypeOf(value)
  if (prototype !== Object.prototype && prototype !== null) {
    if (modelOf(value) || 'id' in value) return keyOf(value) ?? '\0'
    if (value.toString !== Object.prototype.toString) return String(value)
  }
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))
  return `{${joined(entries.flatMap(([name, each]) => [name, below(each)]))}`
}

export function storedDigest(value: unknown): string {
  return digest(fingerprint(value))
}

/** Normalizes a string as a round trip through HTML and a form submission would. */
export function asSent(text: string): string {
  if (!text.includes('\r') && !text.includes('\0')) return text
  return text.replace(/\r\n?/g, '\n').replaceAll('\0', '\uFFFD')
}

/**
 * The digest of what a control sends. Order matters, except for a set of choices, which a browser sends in document
 * order.
 */
export function sentDigest(texts: readonly string[], isSet = false): string {
  if (texts.length === 1) return digest(asSent(texts[0] as string))
  const sent = texts.filter((text) => text !== '').map(asSent)
  if (sent.length <= 1) return digest(sent[0] ?? '')
  return digest(isSet ? `set${joined([...new Set(sent)].sort())}` : joined(sent))
}
