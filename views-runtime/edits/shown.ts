import { hash } from 'node:crypto'
import { memoize } from '../bounded-cache.js'
import { type FieldError, type FormErrors, fieldError } from '../fields/form-errors.js'
import { isSubmitted, submittedList, submittedValue } from '../fields/values/submitted.js'
import { keyOf, keyText } from '../records/key.js'
import { modelOf } from '../records/model.js'
import { changesLinks, linkChangesIn, linksPrefix } from './sent-choices.js'

// Each part of an edit form carries what it showed, in one hidden field:
//
//   1 =2 title:<stored> note:<stored>:<sent> rooms=3
//
// That is the format's version, a row's place in its list, the digests for each control, and the length of each
// list of rows. It never supplies a value. It only tells which values to leave as they are stored.

export const shownName = '_shown'

/** The names of the column for optimistic locking. A form sends the version that it was rendered with. */
export const versionNames: readonly string[] = ['lock_version', 'lockVersion']

/** Where parsed input holds that field, so that code which goes through the input's keys never meets it. */
export const shownKey: unique symbol = Symbol.for('magic-resource.shown')

export interface ShownValue {
  /** The digest of the value that the record held. */
  readonly stored: string
  /** The digests of what a browser may send for the control, if nobody touches it. */
  readonly sent: readonly string[]
}

export interface Shown {
  /** The place of a saved row among the rows of its list. */
  readonly index: number | undefined
  readonly values: Map<string, ShownValue>
  /** The number of saved rows in each list. */
  readonly lists: Map<string, number>
}

export function writeShown({ index, values, lists }: Shown): string {
  let text = index === undefined ? '1' : `1 =${index}`
  for (const [name, { stored, sent }] of values) {
    const digests = sent.length === 1 && sent[0] === stored ? stored : `${stored}:${sent.join(':')}`
    text += ` ${escapeName(name)}:${digests}`
  }
  for (const [name, count] of lists) text += ` ${escapeName(name)}=${count}`
  return text
}

const escapeName = memoize((name) => name.replace(/[\0- %:=]/g, encodeURIComponent))

function unescapeName(name: string): string {
  return name.includes('%') ? name.replace(/%[0-3][\dA-F]/g, decodeURIComponent) : name
}

function readDigests(text: string): ShownValue {
  if (!text.includes(':')) return { stored: text, sent: [text] }
  const [stored = '', ...sent] = text.split(':')
  return { stored, sent }
}

function readShown(text: string): Shown | undefined {
  const [version, ...entries] = text.split(' ')
  if (version !== '1') return undefined
  const values: Shown['values'] = new Map()
  const lists: Shown['lists'] = new Map()
  for (const entry of entries) {
    const colon = entry.indexOf(':')
    if (colon >= 0) values.set(unescapeName(entry.slice(0, colon)), readDigests(entry.slice(colon + 1)))
    else {
      const [list = '', count = ''] = entry.split('=')
      if (/^\d{1,9}$/.test(count)) lists.set(unescapeName(list), Number(count))
    }
  }
  const index = lists.get('')
  lists.delete('')
  return { index, values, lists }
}

const known = new WeakMap<object, Shown | undefined>()

/** Parses the `_shown` field of a record or a row. Undefined if it has none. */
export function shownIn(values: unknown): Shown | undefined {
  const text = submittedValue(values, shownKey) ?? submittedValue(values, shownName)
  if (typeof text !== 'string') return undefined
  if (!known.has(values as object)) known.set(values as object, readShown(text))
  return known.get(values as object)
}

/** Whether a control came back as it was rendered. */
export function isUntouched({ sent: digests }: ShownValue, sent: unknown): boolean {
  const texts: unknown[] = Array.isArray(sent) ? sent : [sent]
  if (!texts.every((text) => typeof text === 'string')) return false
  return (
    digests.includes(sentDigest(texts)) || (texts.length > 1 && digests.includes(sentDigest(texts, true)))
  )
}

/** Whether a saved row still holds what its form showed. */
export function isAsShown(sent: unknown, saved: object): boolean {
  return [...(shownIn(sent)?.values ?? [])].every(
    ([name, { stored }]) => stored === storedDigest(Reflect.get(saved, name)),
  )
}

/** What a form sends beside its controls. */
const bookkeeping = /^(id|lock_version|lockVersion|_key|_shown|_(original|plain|json|zone)_.+)$/

/** Whether a nested record or a row came back as it was rendered, with all that is in it. */
export function isPartUntouched(values: unknown): boolean {
  const shown = shownIn(values)
  if (!shown || !isSubmitted(values)) return false
  return Object.entries(values).every(([name, sent]) => {
    if (name.startsWith(linksPrefix))
      return !changesLinks(linkChangesIn(values, name.slice(linksPrefix.length)))
    const value = shown.values.get(name)
    if (value) return isUntouched(value, sent)
    if (!shown.lists.has(name)) return sent === '' || bookkeeping.test(name) || isPartUntouched(sent)
    const rows = submittedList(sent)
    const saved = rows.filter((row) => shownIn(row)?.index !== undefined)
    return saved.length === shown.lists.get(name) && rows.every(isPartUntouched)
  })
}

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

/** The other editor's value is kept outside the error, since only a form that shows the field may reveal it. */
const theirs = new WeakMap<object, { readonly value: unknown }>()

/** The error for a field that two people have changed. */
export function conflictError(stored: unknown, locale: string): FieldError {
  const error = fieldError('conflict', locale)
  theirs.set(error, { value: stored })
  return error
}

/** What the record holds now, where the error is a conflict. */
export function conflictIn(error: string | FieldError): { readonly value: unknown } | undefined {
  return typeof error === 'string' ? undefined : theirs.get(error)
}

const conflictCodes = new Set<unknown>(['stale', 'conflict', 'row_changed', 'row_gone'])

/** Whether a save was refused because someone else has changed the record. The answer to that is 409, not 422. */
export function isConflict(errors: Iterable<FormErrors[string]>): boolean {
  return [...errors].flat().some((error) => typeof error === 'object' && conflictCodes.has(error.code))
}
