import { isDeepStrictEqual } from 'node:util'
import { type Field, isDecimal } from '../../../../views-runtime/fields/field.js'
import { dateAt, microsecondsOf, parseLooseTimestamp } from './timestamps.js'

/** A number in JSON, as it was written. */
export class Digits {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

type Entries = Readonly<Record<string, unknown>>

const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.e+-]*)/gi

function isObject(value: unknown): value is Entries {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
}

function mapValues(object: Entries, map: (value: unknown, name: string) => unknown): Entries {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]))
}

function withDigits(value: unknown, quoted: unknown): unknown {
  if (typeof value === 'number') return new Digits(quoted as string)
  if (Array.isArray(value)) return value.map((item, index) => withDigits(item, (quoted as unknown[])[index]))
  return isObject(value)
    ? mapValues(value, (item, name) => withDigits(item, (quoted as Entries)[name]))
    : value
}

/**
 * JSON with `Digits` for its numbers. Undefined where the string is no JSON.
 * Node 20 gives a reviver no source text, so it is parsed a second time, with its numbers in quotes.
 */
export function parseJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text)
    const quoted = text.replace(stringOrNumber, (token, number) => (number ? `"${number}"` : token))
    return quoted === text ? value : withDigits(value, JSON.parse(quoted))
  } catch {
    return undefined
  }
}

function fieldOf(parent: Field | undefined, name: string): Field | undefined {
  return parent?.fields?.get(name) ?? parent?.items
}

function reviveTimestamp(value: string | number, field: Field): unknown {
  const microseconds = typeof value === 'string' ? microsecondsOf(value) : undefined
  const read = microseconds === undefined ? parseLooseTimestamp(value) : dateAt(microseconds)
  const timestamp = typeof value === 'number' ? new Date(value) : read
  if (!timestamp || Number.isNaN(timestamp.getTime())) return value
  return field.format === 'date-time' ? timestamp.toISOString() : timestamp
}

/** What `parseJson` gave, in the types of a field. What does not fit its field stays as it is. */
export function revive(value: unknown, field: Field | undefined): unknown {
  if (Array.isArray(value)) return value.map((item) => revive(item, field?.items))
  if (isObject(value)) return mapValues(value, (item, name) => revive(item, fieldOf(field, name)))
  const text = value instanceof Digits ? value.text : value
  if (typeof text !== 'string') return value
  if (field?.type === 'bigint' && /^-?\d+$/.test(text)) return BigInt(text)
  if (field && isDecimal(field)) return text
  const plain = value instanceof Digits ? Number(text) : text
  return field?.type === 'datetime' ? reviveTimestamp(plain, field) : plain
}

export function jsonText(value: unknown): string {
  return JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item))
}

function storedText(value: unknown): string {
  if (value instanceof Digits) return value.text
  if (Array.isArray(value)) return `[${value.map(storedText).join(',')}]`
  return isObject(value) ? objectText(mapValues(value, storedText)) : JSON.stringify(value)
}

function objectText(texts: Entries): string {
  const members = Object.entries(texts).filter(([, text]) => text !== undefined)
  return `{${members.map(([name, text]) => `${JSON.stringify(name)}:${text}`).join(',')}}`
}

function numbersIn(value: unknown): string[] {
  if (value instanceof Digits) return [value.text]
  return Array.isArray(value) || isObject(value) ? Object.values(value).flatMap(numbersIn) : []
}

/**
 * The JSON of `edited`, in which every part that still reads as it did in `stored` keeps its stored text.
 * Undefined where a number could stand for several stored ones that differ only beyond a double's digits.
 */
export function editedJson(edited: unknown, stored: unknown, field: Field | undefined): string | undefined {
  const spellings = new Map<number, Set<string>>()
  for (const text of numbersIn(stored)) {
    const number = Number(text)
    const isRounded = /(?:\d\.?){16}/.test(text) || !Number.isFinite(number)
    if (isRounded) spellings.set(number, (spellings.get(number) ?? new Set<string>()).add(text))
  }
  let isAmbiguous = false

  function write(value: unknown, before: unknown, field: Field | undefined): string | undefined {
    if (before !== undefined && isDeepStrictEqual(value, revive(before, field))) return storedText(before)
    if (Array.isArray(value)) return `[${itemTexts(value, before, field?.items).join(',')}]`
    if (isObject(value) && typeof value.toJSON !== 'function') {
      const earlier = (name: string): unknown =>
        isObject(before) && Object.hasOwn(before, name) ? before[name] : undefined
      return objectText(mapValues(value, (item, name) => write(item, earlier(name), fieldOf(field, name))))
    }
    const [moved, other] = (typeof value === 'number' && spellings.get(value)) || []
    isAmbiguous ||= other !== undefined
    return moved ?? jsonText(value)
  }

  /** An item is the stored one that reads alike, wherever it stood, or else an edit of the one in its place. */
  function itemTexts(items: readonly unknown[], before: unknown, field: Field | undefined): string[] {
    const earlier: readonly unknown[] = Array.isArray(before) ? before : []
    const byReading = new Map<string, Set<string>>()
    for (const item of earlier) {
      const reading = jsonText(revive(item, field))
      byReading.set(reading, (byReading.get(reading) ?? new Set<string>()).add(storedText(item)))
    }
    const keptPlaces = items.length === earlier.length
    return Array.from(items, (item, index) => {
      const [same, other] = byReading.get(jsonText(item)) ?? []
      if (same !== undefined && other === undefined) return same
      return write(item, keptPlaces ? earlier[index] : undefined, field) ?? 'null'
    })
  }

  const text = write(edited, stored, field)
  return isAmbiguous ? undefined : text
}
