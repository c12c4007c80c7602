import { type Field, holdsRows, isDecimal, unknownField } from './field.js'
import { fieldError } from './field-error.js'
import type { FieldError } from './form-errors.js'
import { isPassword } from './is-password.js'
import { originalName, showsOriginal } from './moments.js'
import { plainNumberName } from './read-number.js'
import { readText } from './read-text.js'
import {
  isRemoved,
  isSubmitted,
  type Submitted,
  submittedId,
  submittedList,
  submittedValue,
} from './submitted.js'

/** One submitted value, made ready for the schema, with what is needed to make sense of the schema's answer. */
export interface Input {
  readonly field: Field
  /** Where its errors go. It counts removed rows, which the schema never sees. */
  readonly path: string
  value: unknown
  /** An object's values by name, or a list's by their place in `value`. */
  readonly children?: ReadonlyMap<string, Input>
  /** It was not sent, and the value is the record's. */
  readonly unchanged?: boolean
  /** It comes from a number control, which writes a decimal point in every language. */
  readonly isPlainNumber?: boolean
  /** The `id` of a nested row. */
  readonly id?: unknown
  /** The saved rows of a list that are marked `_destroy`, each with the number of kept rows before it. */
  readonly removed?: readonly { readonly id: unknown; readonly after: number }[]
}

interface Reader {
  readonly locale: string
  /** Set inside a row that is known to be new, where nothing can have been saved. */
  readonly isNew?: boolean
  refuse(path: string, error: FieldError): void
}

export function pathBelow(path: string, name: string | number): string {
  return path === '' ? String(name) : `${path}.${name}`
}

/** Turns strings into the field's types and drops what it does not list. `current` is what the record holds. */
export function readInput(raw: unknown, field: Field, path: string, current: unknown, reader: Reader): Input {
  const isText = field.type === 'string' || field.type === 'unknown'
  if (typeof raw === 'string' && (isText ? raw : raw.trim()) === '')
    return { field, path, value: blank(field) }
  if (raw === null && !field.nullable && field.optional && field.type !== 'unknown') {
    return { field, path, value: undefined }
  }
  if (raw === null || raw === undefined) return { field, path, value: raw }
  if (field.type === 'array' || (field.type === 'unknown' && Array.isArray(raw))) {
    return readList(submittedList(raw), field, path, current, reader)
  }
  if (isSubmitted(raw) && (field.type === 'object' || field.type === 'unknown')) {
    const isUnused = (field.optional || field.nullable) && !isSubmitted(current) && isLeftEmpty(raw, field)
    if (path !== '' && (isUnused || isRemoved(raw))) return { field, path, value: blank(field) }
    return readObject(raw, field, path, current, reader)
  }
  const typed = field.type === 'bigint' && Number.isSafeInteger(raw) ? String(raw) : raw
  if (typeof typed !== 'string' || field.type === 'object') return { field, path, value: raw }
  const reading = readText(typed, field, reader.locale)
  if ('error' in reading) reader.refuse(path, reading.error)
  return { field, path, value: 'value' in reading ? reading.value : raw }
}

/** What an emptied control means. */
function blank(field: Field): unknown {
  if (field.type === 'array') return []
  if (field.nullable) return null
  if (field.type === 'unknown') return ''
  if (isDecimal(field)) return undefined
  const staysText =
    field.type === 'string' && !field.choices && (!field.optional || field.default !== undefined)
  return staysText ? '' : undefined
}

/** Whether a nested object's controls were all left as a blank form has them. */
function isLeftEmpty(raw: Submitted, { fields }: Field): boolean {
  const sent = [...(fields ?? [])].map(([name, field]) => [submittedValue(raw, name), field] as const)
  const isEmpty = ([value, field]: (typeof sent)[number]): boolean =>
    value === '' ||
    (isSubmitted(value) && isLeftEmpty(value, field)) ||
    (Array.isArray(value) && value.every((entry) => entry === ''))
  const isIdle = ([value, field]: (typeof sent)[number]): boolean =>
    value === undefined || (value === '0' && field.type === 'boolean')
  return (
    submittedId(raw) === undefined &&
    sent.some(isEmpty) &&
    sent.every((each) => isEmpty(each) || isIdle(each))
  )
}

function readObject(raw: Submitted, field: Field, path: string, current: unknown, reader: Reader): Input {
  const children = new Map<string, Input>()
  const record = isSubmitted(current) ? current : undefined
  for (const [name, child] of field.fields ?? unlistedFields(raw, field)) {
    const at = pathBelow(path, name)
    const sent = sentValue(raw, name, child, record !== undefined)
    if (sent !== undefined) {
      const nested = child.type === 'object' || holdsRows(child)
      const input = readInput(sent, child, at, nested ? record?.[name] : undefined, reader)
      children.set(name, isMarkedPlain(raw, name) ? { ...input, isPlainNumber: true } : input)
    } else if (record) {
      children.set(name, { field: child, path: at, value: keptValue(record, name, child), unchanged: true })
    }
  }
  const present = [...children].filter(([, child]) => !child.unchanged || child.value !== undefined)
  const value = Object.fromEntries(present.map(([name, child]) => [name, child.value]))
  const id = submittedId(raw)
  if (path === '' || id === undefined) return { field, path, value, children }
  if (record ? String(record.id) !== id : reader.isNew)
    reader.refuse(path, fieldError('unknown_row', reader.locale))
  return { field, path, value, children, id: record?.id ?? id }
}

function unlistedFields(raw: Submitted, { items = unknownField }: Field): [string, Field][] {
  const names = Object.keys(raw).filter((name) => !/^(__proto__$|_destroy$|_original_|_plain_)/.test(name))
  return names.map((name) => [name, items])
}

function sentValue(raw: Submitted, name: string, field: Field, updating: boolean): unknown {
  const sent = submittedValue(raw, name)
  if (sent === '') {
    // These controls never show what is stored, so an empty one asks for no change.
    const unseen = field.type === 'file' || field.items?.type === 'file' || isPassword(name, field)
    return unseen && (field.optional || updating) ? undefined : sent
  }
  if (field.items?.type === 'file' && Array.isArray(sent) && sent.every((file) => file === '')) {
    return field.optional || updating ? undefined : sent
  }
  if ((field.items ?? field).type === 'number' && isMarkedPlain(raw, name)) {
    return Array.isArray(sent) ? sent.map(plainNumber) : plainNumber(sent)
  }
  // A query keeps both the `0` that a checkbox always sends and the `1` of a ticked one.
  if (field.type === 'boolean' && Array.isArray(sent) && sent[0] === '0') return sent.at(-1)
  if (typeof sent !== 'string' || field.type === 'date') return sent
  const original = submittedValue(raw, originalName(name))
  return typeof original === 'string' && showsOriginal(sent, original) ? original : sent
}

function isMarkedPlain(raw: Submitted, name: string): boolean {
  return Boolean(submittedValue(raw, plainNumberName(name)))
}

function plainNumber(sent: unknown): unknown {
  return typeof sent === 'string' && /^-?\d{1,3}\.\d{3}$/.test(sent) ? Number(sent) : sent
}

/** The record's value, for the schema to check beside the new ones. */
function keptValue(record: Submitted, name: string, field: Field): unknown {
  if (field.optional && (holdsRows(field) || field.type === 'file' || isPassword(name, field)))
    return undefined
  const value = record[name]
  return value === null && !field.nullable ? undefined : value
}

function readList(
  list: readonly unknown[],
  field: Field,
  path: string,
  current: unknown,
  reader: Reader,
): Input {
  const items = field.items ?? unknownField
  const rows = Array.isArray(current) ? current : reader.isNew ? [] : undefined
  const saved = rows && new Map(rows.map((row) => [String(row?.id), row]))
  const kept: Input[] = []
  const removed: { id: unknown; after: number }[] = []
  list.forEach((entry, index) => {
    if (entry === '') return
    const id = submittedId(entry)
    const record = id === undefined ? undefined : saved?.get(id)
    if (id !== undefined && saved && !record) reader.refuse(path, fieldError('unknown_row', reader.locale))
    const rowReader = { ...reader, isNew: saved !== undefined && id === undefined }
    if (!isRemoved(entry)) kept.push(readInput(entry, items, pathBelow(path, index), record, rowReader))
    else if (id !== undefined)
      removed.push({ id: record?.id ?? typedId(id, items, reader), after: kept.length })
  })
  const children = new Map(kept.map((child, index) => [String(index), child]))
  return { field, path, value: kept.map((child) => child.value), children, removed }
}

function typedId(id: string, row: Field, { locale }: Reader): unknown {
  const reading = readText(id, row.fields?.get('id') ?? unknownField, locale)
  return 'value' in reading ? reading.value : id
}
