import { type Field, holdsRows, isJson, unknownField } from '../../fields/field.js'
import { childPath, fieldError } from '../../fields/form-errors.js'
import { isPassword } from '../../fields/secrets.js'
import { readStoredText, readText } from '../../fields/types/read-text.js'
import { holdsText, refusesEmptyText } from '../../fields/types/registry.js'
import {
  isRemoved,
  isSubmitted,
  type Submitted,
  submittedId,
  submittedList,
  submittedValue,
} from '../../fields/values/submitted.js'
import { isCollection } from '../../records/subject.js'
import { type Input, isExact, type Position, positionBelow, type Reader, type RemovedRow } from '../input.js'
import { matchRows, rowsIn } from '../match-rows.js'
import { searchedIn } from '../sent-choices.js'
import { asSent, fingerprint, isAsShown, isPartUntouched, shownIn } from '../shown.js'
import { blank, untouched } from './kept-value.js'
import { readObject } from './read-object.js'
import { sizeError, withTrueType } from './read-upload.js'

const timestampAsString: Field = { ...unknownField, type: 'datetime', format: 'date-time' }

/** Turns strings into the field's types, and drops what it does not list. */
export function readValue(raw: unknown, at: Position, reader: Reader): Input {
  const isAsItIs = !at.field.structure && (at.isExact || !isExact(raw))
  const position = isAsItIs
    ? at
    : { ...at, field: at.field.structure ?? at.field, isExact: at.isExact || isExact(raw) }
  const { field, path, stored } = position
  const as = (value: unknown): Input => ({ field, path, stored, value })
  const isText = field.type === 'string' || field.type === 'unknown'
  if (isOnlySpaces(raw, position)) return as(position.isExact ? '' : blank(field))
  if (position.isExact && (isJson(at.field) || (raw === '' && takesEmptyText(field)))) return as(raw)
  const isBlank = typeof raw === 'string' && (isText ? raw : raw.trim()) === ''
  if (isBlank && (position.shownRows !== undefined || (position.model && field.type === 'array')))
    return readRows([], position, reader)
  if (isBlank) return field.type === 'array' ? readList([], position, reader) : as(blank(field))
  if (raw === null && !field.nullable && field.optional && field.type !== 'unknown') return as(undefined)
  if (raw === null || raw === undefined) return as(raw)

  if (field.type === 'array' || (field.type === 'unknown' && Array.isArray(raw))) {
    const list = submittedList(raw)
    return (holdsRows(field) || list.some(isSubmitted) ? readRows : readList)(list, position, reader)
  }
  if (isSubmitted(raw) && (field.type === 'object' || field.type === 'unknown')) {
    if (path === '') return readObject(raw, position, reader)
    const isAbsent = !isSubmitted(stored)
    if (isAbsent && position.isTracked && !position.isNew && isPartUntouched(raw)) return untouched(position)
    const isUnused =
      isAbsent && (field.optional || field.nullable) && !position.isExact && isLeftEmpty(raw, field)
    return isUnused || isRemoved(raw) ? as(blank(field)) : readObject(raw, position, reader)
  }
  if (raw instanceof File) {
    const error = sizeError(raw, field, reader.locale)
    if (error) reader.refuse(path, error)
    // A schema's own rule might read the file.
    return as(error ? undefined : withTrueType(raw, field))
  }
  const typed = field.type === 'bigint' && Number.isSafeInteger(raw) ? String(raw) : raw
  if (typeof typed !== 'string' || field.type === 'object') return as(raw)
  // If the schema does not give the type, a local timestamp gets its offset here, so that a later guess does not read
  // it as UTC.
  const isLocal = field.type === 'unknown' && (position.timeZone ?? 'UTC') !== 'UTC'
  const reading = readText(
    typed,
    isLocal ? timestampAsString : field,
    reader.locale,
    position.timeZone,
    position.mark,
  )
  if ('error' in reading) reader.refuse(path, reading.error)
  // Only browsers turn line breaks into CRLF, so those in JSON are kept.
  return as(
    'error' in reading || (position.isExact && isText && typed.includes('\r\n')) ? raw : reading.value,
  )
}

/** Spaces do not fill a string that must have characters. A password may be anything. */
function isOnlySpaces(raw: unknown, { field, path }: Position): boolean {
  if (typeof raw !== 'string' || field.type !== 'string' || !field.minLength) return false
  return raw.trim() === '' && !isPassword(path.slice(path.lastIndexOf('.') + 1), field)
}

function takesEmptyText(field: Field): boolean {
  return field.type === 'unknown' || (holdsText(field) && !refusesEmptyText(field))
}

/** Whether a nested object's controls were all left as a blank form has them. */
function isLeftEmpty(raw: Submitted, { fields }: Field): boolean {
  const sent = [...(fields ?? [])].map(
    ([name, field]) => [searchedIn(raw, name) ?? submittedValue(raw, name), field] as const,
  )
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

/** Reads a list of values. In one that was edited, the entries that came back as they were stay as they are stored. */
function readList(list: readonly unknown[], position: Position, reader: Reader): Input {
  const { field, path } = position
  const items = field.items ?? unknownField
  const stored: readonly unknown[] =
    position.isAsShown && Array.isArray(position.stored) ? position.stored : []
  const isShown = (entry: unknown): boolean => entry !== null && entry !== ''
  const byText = new Map(stored.filter(isShown).map((entry) => [asSent(fingerprint(entry)), entry]))

  const entries = list.flatMap((entry, index) => {
    if (entry === '' && !position.isExact) return []
    const below = positionBelow(position, { field: items, path: childPath(path, index), mark: position.mark })
    const same = typeof entry === 'string' ? byText.get(asSent(entry)) : undefined
    return same === undefined ? reader.read(entry, below) : untouched({ ...below, stored: same })
  })
  return listInput(position, entries.length > 0 ? withUnshown(entries, stored, isShown, position) : entries)
}

/** Puts the stored entries that no control could show back in their places. */
function withUnshown(
  entries: readonly Input[],
  stored: readonly unknown[],
  isShown: (entry: unknown) => boolean,
  { field: { items = unknownField }, path }: Position,
): Input[] {
  const all = [...entries]
  for (const [index, entry] of stored.entries()) {
    if (isShown(entry)) continue
    all.splice(index, 0, { field: items, path, stored: entry, value: entry, kept: 'unsent', isExcused: true })
  }
  return all
}

function listInput({ field, path, stored }: Position, entries: readonly Input[]): Input {
  const children = new Map(entries.map((entry, index) => [String(index), entry]))
  return { field, path, stored, value: entries.map(({ value }) => value), children }
}

/** Reads a list of rows, and adds the saved ones that stay, so that the schema sees all that will be there. */
function readRows(list: readonly unknown[], position: Position, reader: Reader): Input {
  const { field, path, model, tie } = position
  const isTracked = position.shownRows !== undefined
  const holdsStored = !position.isNew && (isTracked || (holdsRows(field) && isCollection(position.stored)))
  const knowsRows =
    holdsStored || model !== undefined || position.isNew === true || position.isInColumn === true
  const rows = holdsStored ? rowsIn(position.stored) : []
  const { matches, others, lacksRows, isShifted } = matchRows(list, rows, position)
  const rowPosition = (index: number, saved: Submitted | undefined): Position =>
    positionBelow(position, {
      field: field.items ?? unknownField,
      path: childPath(path, index),
      stored: saved,
      model,
      tie,
      isNew: knowsRows && !saved,
    })

  const sent: Input[] = []
  const removed: RemovedRow[] = []
  for (const [index, { key, saved, isGone }] of matches.entries()) {
    const entry = list[index]
    const below = rowPosition(index, saved)
    const isIdle = isRemoved(entry) ? key !== undefined : isPartUntouched(entry)
    if ((entry === '' && !position.isExact) || (isTracked && !saved && isIdle)) continue
    const wasShown = shownIn(entry)?.index !== undefined
    const goneCode = isRemoved(entry) ? 'conflict' : 'row_gone'
    if (isGone && knowsRows)
      reader.refuse(path, fieldError(wasShown ? goneCode : 'unknown_row', reader.locale))
    if (saved && isRemoved(entry) && !isAsShown(entry, saved))
      reader.refuse(path, fieldError('row_changed', reader.locale))
    const id = key === undefined || position.isInColumn ? undefined : (saved?.id ?? key)
    if (!isRemoved(entry)) sent.push({ ...reader.read(entry, below), id })
    else if (saved)
      removed.push({ path: below.path, sent: entry as Submitted, saved, id, after: sent.length })
    else if (!knowsRows && key)
      removed.push({ path: below.path, id: typedId(key, below), after: sent.length })
  }

  // If the list has changed meanwhile, it cannot be known which rows the user removed.
  if (lacksRows && isShifted && !model) reader.refuse(path, fieldError('conflict', reader.locale))
  const othersStay = model !== undefined || (isTracked && (isShifted || !lacksRows))
  const all = [...sent]
  for (const [index, saved] of others.entries()) {
    const below = rowPosition(list.length + index, saved)
    if (othersStay) all.push({ ...reader.read({}, below), kept: 'unsent' })
    else if (isTracked) removed.push({ path: below.path, saved, after: sent.length })
  }

  const isReordered = !model && hasMovedRows(list)
  const ordered = isTracked && !isReordered ? inStoredOrder(all, rows) : all
  const stored = isTracked && Array.isArray(position.stored) ? position.stored : []
  const input = { ...listInput(position, withUnshown(ordered, stored, isSubmitted, position)), removed }
  const isKept = !isReordered && removed.length === 0 && all.every(({ kept }) => kept)
  if (!isKept || !(isTracked || (model && position.isTracked))) return input
  return isCollection(position.stored)
    ? { ...input, kept: 'untouched', isExcused: true }
    : untouched(position)
}

function hasMovedRows(list: readonly unknown[]): boolean {
  const places = list.flatMap((entry) => shownIn(entry)?.index ?? [])
  return places.some((place, index) => place < (places[index - 1] ?? 0))
}

/** The saved rows as the record orders them now. Each new row stays after the one that it followed. */
function inStoredOrder(all: readonly Input[], rows: readonly Submitted[]): Input[] {
  const places = new Map(rows.map((row, place) => [row as unknown, place]))
  const lastSent = all.findLastIndex(({ saved, kept }) => saved && kept !== 'unsent')
  let last = -1
  const ranked = all.map((input, index) => {
    last = places.get(input.saved) ?? (index > lastSent ? rows.length : last)
    return { input, rank: last }
  })
  return ranked.sort((a, b) => a.rank - b.rank).map(({ input }) => input)
}

function typedId(id: string, { field }: Position): unknown {
  return readStoredText(id, field.fields?.get('id') ?? unknownField) ?? id
}
