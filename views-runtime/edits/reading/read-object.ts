import { type Field, unknownField } from '../../fields/field.js'
import { childPath, fieldError } from '../../fields/form-errors.js'
import { readText } from '../../fields/types/read-text.js'
import { isSubmitted, type Submitted, submittedValue } from '../../fields/values/submitted.js'
import { keyText } from '../../records/key.js'
import {
  associationThrough,
  holdsMany,
  isChosen,
  type Languages,
  translationsField,
  translationsName,
  withColumnType,
} from '../../records/model.js'
import { type Input, type Position, positionBelow, type Reader } from '../input.js'
import { choosesKey, savedKey, sentKey } from '../match-rows.js'
import {
  changesLinks,
  type LinkChanges,
  linkChangesIn,
  searchedIn,
  withLinkChanges,
} from '../sent-choices.js'
import {
  conflictError,
  fingerprint,
  isUntouched,
  type Shown,
  shownIn,
  storedDigest,
  versionNames,
} from '../shown.js'
import { isWriteOnly, unsent, untouched } from './kept-value.js'
import { jsonName, sentMark, sentValue, sentZone } from './sent-value.js'

/** The object whose fields are being read. */
interface Parent {
  readonly raw: Submitted
  readonly position: Position
  readonly saved: Submitted | undefined
  readonly shown: Shown | undefined
  /** A record has all its columns, so a field that it lacks is never stored. JSON may lack any key. */
  readonly isRecord: boolean
}

export function readObject(raw: Submitted, at: Position, reader: Reader): Input {
  const { field, path, stored } = at
  const isKnown = path === '' || field.type === 'object' || shownIn(raw) !== undefined
  const saved = isKnown && isSubmitted(stored) ? stored : undefined
  const shown = saved && shownIn(raw)
  const key = path === '' ? undefined : sentKey(raw, at)
  const isRecord = path === '' || at.model !== undefined || (key !== undefined && !at.isInColumn)
  const hasVersion = versionNames.some((name) => saved?.[name] !== undefined && Object.hasOwn(raw, name))
  const position: Position = {
    ...at,
    isTracked: saved !== undefined && (shown !== undefined || at.isTracked),
    isVersioned: hasVersion || (at.isVersioned && !isRecord),
  }

  const holder: Parent = { raw, position, saved, shown, isRecord }
  const children = new Map<string, Input>()
  const present: [string, unknown][] = []
  let isKept = position.isTracked
  for (const [name, child] of field.fields ?? unlistedFields(raw, field)) {
    const input = readField(holder, name, child, reader)
    if (!input) continue
    children.set(name, input)
    if (input.value !== undefined || !(input.kept || input.isExcused)) present.push([name, input.value])
    if (!input.kept || input.translations?.size) isKept = false
  }
  return {
    field,
    path,
    stored,
    children,
    value: Object.fromEntries(present),
    sent: raw,
    // An object without fixed fields is replaced, unless a form showed only some of its keys.
    saved: field.fields || shown || path === '' ? saved : undefined,
    isTracked: position.isTracked,
    kept: isKept ? 'untouched' : undefined,
    isExcused: isKept && path !== '',
    id: key === undefined || at.isInColumn ? undefined : (saved?.id ?? key),
  }
}

function unlistedFields(raw: Submitted, { items = unknownField }: Field): [string, Field][] {
  const reserved =
    /^(__proto__$|_destroy$|_shown$|_key$|_original_|_plain_|_json_|_find_|_found_|_links_|_zone_)/
  return Object.keys(raw).flatMap((name) => (reserved.test(name) ? [] : [[name, items]]))
}

function readField(holder: Parent, name: string, field: Field, reader: Reader): Input | undefined {
  const { raw, position, saved, shown, isRecord } = holder
  const below = positionOf(holder, name, field)
  const { path, stored } = below
  const isSet = position.path === '' && Object.hasOwn(reader.set, name)
  const isStored = stored !== undefined || !isRecord
  const keep = (isExcused: boolean): Input =>
    isUnloaded(holder, name)
      ? { field, path, value: [], kept: 'unsent', isExcused: true }
      : unsent(name, below, position.model !== undefined, isExcused)
  if (below.model && isUnloaded(holder, name)) return keep(true)

  if (!isSet && isClosed(holder, name)) {
    if (saved) return keep(true)
    const value = submittedValue(position.path === '' ? reader.built : position.tie, name)
    return { field, path, value, isExcused: value === undefined }
  }
  if (!isSet && searchedIn(raw, name)) reader.refuse(path, fieldError('choose_match', reader.locale))
  const links = isSet || field.type !== 'array' ? undefined : linkChangesIn(raw, name)
  if (links && saved) {
    if (changesLinks(links)) return readLinkChanges(links, below, reader)
    return isUnloaded(holder, name) ? keep(true) : untouched(below)
  }
  // Without the record, the changes of a paged list cannot be made into a list.
  if (changesLinks(links) && submittedValue(raw, name) === undefined)
    reader.refuse(path, fieldError('not_writable', reader.locale))
  if (position.model?.translated.has(name))
    return readTranslated(
      { raw, saved, name, languages: position.model.languages, outer: position.path },
      below,
      reader,
    )
  const timeZone = sentZone(
    raw,
    name,
    withColumnType(position.model, name, field),
    position.isExact ? 'UTC' : reader.timeZone,
  )
  const sent = sentValue(raw, name, field, saved !== undefined, timeZone)
  if (below.model) return readAssociation(sent, below, reader) ?? (saved && keep(position.isTracked === true))
  if (sent === undefined) return saved && keep(position.isTracked === true && isStored)
  const isOwnId = name === 'id' && position.path !== '' && saved && sent === savedKey(saved)
  if (position.isTracked && (isOwnId || (isSet && fingerprint(sent) === fingerprint(stored))))
    return untouched(below)

  const value = isSet || !isStored || isWriteOnly(name, field) ? undefined : shown?.values.get(name)
  if (value && isUntouched(value, submittedValue(raw, name))) return untouched(below)
  const isAsShown = value && value.stored === storedDigest(stored)
  const mark = sentMark(raw, name)
  const input =
    typeof sent === 'string' && submittedValue(raw, jsonName(name))
      ? readJson(sent, below, reader)
      : reader.read(sent, isSet ? { field, path, stored } : { ...below, isAsShown, timeZone, mark })
  if (isAsShown === false && !position.isVersioned && fingerprint(input.value) !== fingerprint(stored))
    reader.refuse(path, conflictError(stored, reader.locale))
  if (field.type === 'object') checkOwnKey(input, below, reader)
  return mark ? { ...input, mark } : input
}

/** Whether a field is a saved record's rows or ids, which were too many to load. */
function isUnloaded({ position: { model }, saved }: Parent, name: string): boolean {
  const association = model?.associations?.get(name) ?? associationThrough(model, name)
  return (
    saved !== undefined && association !== undefined && holdsMany(association) && !Object.hasOwn(saved, name)
  )
}

/**
 * The schema sees a many-to-many's ids with the changes made. Of a list that is not loaded it sees the new ones alone,
 * and the save checks the length.
 */
function readLinkChanges(changes: LinkChanges, position: Position, reader: Reader): Input {
  const stored = position.stored as readonly unknown[] | undefined
  const ids = withLinkChanges(stored?.map(keyText) ?? [], changes)
  const input = reader.read(ids, { ...position, isAsShown: true })
  const isExcused = !stored && ids.length < (position.field.minLength ?? 0)
  return { ...input, isExcused, replaces: stored ?? changes.removed }
}

function positionOf(holder: Parent, name: string, field: Field): Position {
  const { position, saved, shown } = holder
  const held = isUnloaded(holder, name) ? undefined : saved?.[name]
  const association = position.model?.associations?.get(name)
  return positionBelow(position, {
    field,
    path: childPath(position.path, name),
    stored: typeof held === 'function' ? undefined : held,
    model: association?.target,
    tie:
      association && !isChosen(association)
        ? { [association.foreignKey]: saved?.[association.references] }
        : undefined,
    isInColumn: position.model ? !association : position.isInColumn,
    shownRows: shown?.lists.get(name),
  })
}

/**
 * Whether input cannot write a field: it is read-only, a generated key, the foreign key to the parent, or the lock
 * version.
 */
function isClosed({ position: { model, tie, path }, saved }: Parent, name: string): boolean {
  if (!model) return false
  if (name === 'id' && path !== '' && model.generatesKey && model.key.includes(name)) return true
  return (
    !model.takes(name, saved !== undefined) ||
    versionNames.includes(name) ||
    (tie !== undefined && name in tie)
  )
}

/** Reads a nested association. The schema sees its saved rows whether they were sent or not. */
function readAssociation(sent: unknown, position: Position, reader: Reader): Input | undefined {
  if (position.field.type === 'array') return reader.read(sent ?? [], position)
  if (sent === undefined)
    return position.stored ? { ...reader.read({}, position), kept: 'unsent' } : undefined
  const input = reader.read(sent, position)
  checkOwnKey(input, { ...position, isNew: true }, reader)
  return input
}

/** Refuses a nested record whose key is not that of the stored one. */
function checkOwnKey({ sent, saved }: Input, position: Position, reader: Reader): void {
  const key = sent && sentKey(sent, position)
  if (key === undefined || position.isInColumn) return
  if (saved ? savedKey(saved) !== key : position.isNew && !choosesKey(sent, position))
    reader.refuse(position.path, fieldError('unknown_row', reader.locale))
}

const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|[[\]{}]/g

/** The deepest JSON that is accepted. Schemas validate recursively, so deeper values could overflow the stack. */
const maxDepth = 100

/** Reads the text of a JSON control. */
function readJson(text: string, { field, path, stored }: Position, reader: Reader): Input {
  if (text.trim() === '') return { field, path, stored, value: field.nullable ? null : undefined }
  const { value, problem } = parse(text)
  if (problem) reader.refuse(path, fieldError(problem, reader.locale))
  return { field, path, stored, value }
}

function parse(text: string): { value?: unknown; problem?: string } {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    return { problem: 'not_json' }
  }
  let depth = 0
  for (const [token] of text.matchAll(tokens)) {
    if (token === ']' || token === '}') depth--
    else if ((token === '[' || token === '{') && ++depth > maxDepth) return { problem: 'invalid' }
    else if (token === '"__proto__"') return { problem: 'invalid' }
    else if (/^[-\d]/.test(token) && 'error' in readText(token, { ...unknownField, type: 'number' }, 'en'))
      return { problem: 'too_many_digits' }
  }
  return { value }
}

interface Translated {
  readonly raw: Submitted
  readonly saved: Submitted | undefined
  readonly name: string
  readonly languages: Languages
  /** The error path of the record. */
  readonly outer: string
}

/**
 * Reads a translated field: an object by language, or one string. A single string is in the default language for a new
 * record, and otherwise in the user's. If it equals what the record shows it is not an edit, since that may be a
 * fallback.
 */
function readTranslated(
  { raw, saved, name, languages, outer }: Translated,
  position: Position,
  reader: Reader,
): Input | undefined {
  const [first] = languages.all
  const single = submittedValue(raw, name)
  const byLanguage = submittedValue(raw, translationsName(name)) ?? (isSubmitted(single) ? single : undefined)
  const stored = saved?.[translationsName(name)] as Submitted | undefined
  const path = childPath(outer, translationsName(name))
  const sent: Record<string, unknown> = isSubmitted(byLanguage) ? { ...byLanguage } : {}
  const isGiven =
    single !== undefined &&
    !isSubmitted(single) &&
    (saved ? single !== saved[name] : !Object.hasOwn(sent, first))
  if (isGiven) sent[saved ? languages.wanted[0] : first] = single
  const isStray = ([tag, text]: [string, unknown]): boolean =>
    tag[0] !== '_' && !languages.all.includes(tag) && text !== submittedValue(stored, tag)
  if ((byLanguage !== undefined && !isSubmitted(byLanguage)) || Object.entries(sent).some(isStray))
    reader.refuse(path, fieldError('invalid', reader.locale))
  const { children = new Map<string, Input>() } = reader.read(sent, {
    ...position,
    field: translationsField(position.field, languages),
    path,
    stored,
  })
  // A client that sent a single string expects its errors under the field's own name.
  const inputs = new Map(
    [...children].map(([tag, input]) => [
      tag,
      byLanguage === undefined ? { ...input, path: position.path } : input,
    ]),
  )
  const own = inputs.get(first) ?? { field: position.field, path: position.path, value: undefined }
  inputs.delete(first)
  const translations = new Map([...inputs].filter(([, { kept }]) => !kept))
  return { ...own, translations }
}
