import { pathBelow } from '../../fields/error-path.js'
import { type Field, unknownField } from '../../fields/field.js'
import { fieldError } from '../../fields/field-error.js'
import { isSubmitted, type Submitted, submittedValue } from '../../fields/values/submitted.js'
import { isChosen } from '../../records/model.js'
import { type Input, type Reader, type Spot, spotBelow } from '../input.js'
import { conflictError } from '../shown/conflict.js'
import { fingerprint, storedDigest } from '../shown/digest.js'
import { choosesKey, savedKey, sentKey } from '../shown/match-rows.js'
import { isUntouched, type Shown, shownIn, versionNames } from '../shown/shown.js'
import { isUnseen, unsent, untouched } from './kept-value.js'
import { readJson } from './read-json.js'
import { readTranslated } from './read-translated.js'
import { isMarkedPlain, jsonName, sentValue, sentZone } from './sent-value.js'

/** An object while its fields are read. */
interface Holder {
  readonly raw: Submitted
  readonly spot: Spot
  readonly saved: Submitted | undefined
  readonly shown: Shown | undefined
  /** A record has all its columns, so a field that it lacks is never stored. JSON may lack any key. */
  readonly isRecord: boolean
}

export function readObject(raw: Submitted, at: Spot, reader: Reader): Input {
  const { field, path, stored } = at
  const isKnown = path === '' || field.type === 'object' || shownIn(raw) !== undefined
  const saved = isKnown && isSubmitted(stored) ? stored : undefined
  const shown = saved && shownIn(raw)
  const key = path === '' ? undefined : sentKey(raw, at)
  const isRecord = path === '' || at.model !== undefined || (key !== undefined && !at.isInColumn)
  const hasVersion = versionNames.some((name) => saved?.[name] !== undefined && Object.hasOwn(raw, name))
  const spot: Spot = {
    ...at,
    isTracked: saved !== undefined && (shown !== undefined || at.isTracked),
    isVersioned: hasVersion || (at.isVersioned && !isRecord),
  }

  const holder: Holder = { raw, spot, saved, shown, isRecord }
  const children = new Map<string, Input>()
  const present: [string, unknown][] = []
  let isKept = spot.isTracked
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
    isTracked: spot.isTracked,
    kept: isKept ? 'untouched' : undefined,
    isExcused: isKept && path !== '',
    id: key === undefined || at.isInColumn ? undefined : (saved?.id ?? key),
  }
}

function unlistedFields(raw: Submitted, { items = unknownField }: Field): [string, Field][] {
  const reserved = /^(__proto__$|_destroy$|_shown$|_key$|_original_|_plain_|_json_|_find_|_zone_)/
  return Object.keys(raw).flatMap((name) => (reserved.test(name) ? [] : [[name, items]]))
}

function readField(holder: Holder, name: string, field: Field, reader: Reader): Input | undefined {
  const { raw, spot, saved, shown, isRecord } = holder
  const isSpared =
    saved && spot.model?.associations?.get(name)?.kind === 'hasMany' && !Object.hasOwn(saved, name)
  if (isSpared) return { field, path: pathBelow(spot.path, name), value: [], kept: 'unsent', isExcused: true }
  const below = spotOf(holder, name, field)
  const { path, stored } = below
  const isSet = spot.path === '' && Object.hasOwn(reader.set, name)
  const isStored = stored !== undefined || !isRecord
  const keep = (isExcused: boolean): Input => unsent(name, below, spot.model !== undefined, isExcused)

  if (!isSet && isClosed(holder, name)) {
    if (saved) return keep(true)
    const value = submittedValue(spot.path === '' ? reader.built : spot.tie, name)
    return { field, path, value, isExcused: value === undefined }
  }
  if (spot.model?.translated.has(name))
    return readTranslated(
      { raw, saved, name, languages: spot.model.languages, outer: spot.path },
      below,
      reader,
    )
  const timeZone = sentZone(raw, name, field, spot.isExact ? 'UTC' : reader.timeZone)
  const sent = sentValue(raw, name, field, saved !== undefined, timeZone)
  if (below.model) return readAssociation(sent, below, reader) ?? (saved && keep(spot.isTracked === true))
  if (sent === undefined) return saved && keep(spot.isTracked === true && isStored)
  const isOwnId = name === 'id' && spot.path !== '' && saved && sent === savedKey(saved)
  if (spot.isTracked && (isOwnId || (isSet && fingerprint(sent) === fingerprint(stored))))
    return untouched(below)

  const value = isSet || !isStored || isUnseen(name, field) ? undefined : shown?.values.get(name)
  if (value && isUntouched(value, submittedValue(raw, name))) return untouched(below)
  const isAsShown = value && value.stored === storedDigest(stored)
  const input =
    typeof sent === 'string' && submittedValue(raw, jsonName(name))
      ? readJson(sent, below, reader)
      : reader.read(sent, isSet ? { field, path, stored } : { ...below, isAsShown, timeZone })
  if (isAsShown === false && !spot.isVersioned && fingerprint(input.value) !== fingerprint(stored))
    reader.refuse(path, conflictError(stored, reader.locale))
  if (field.type === 'object') checkOwnKey(input, below, reader)
  return isMarkedPlain(raw, name) ? { ...input, isPlainNumber: true } : input
}

function spotOf({ spot, saved, shown }: Holder, name: string, field: Field): Spot {
  const held = saved?.[name]
  const association = spot.model?.associations?.get(name)
  return spotBelow(spot, {
    field,
    path: pathBelow(spot.path, name),
    stored: typeof held === 'function' ? undefined : held,
    model: association?.target,
    tie:
      association && !isChosen(association)
        ? { [association.foreignKey]: saved?.[association.references] }
        : undefined,
    isInColumn: spot.model ? !association : spot.isInColumn,
    shownRows: shown?.lists.get(name),
  })
}

/** Whether input has no say in a field: it is read-only, names the row, ties it to its parent, or counts its saves. */
function isClosed({ spot: { model, tie, path }, saved }: Holder, name: string): boolean {
  if (!model) return false
  if (name === 'id' && path !== '' && model.makesUpKey && model.key.includes(name)) return true
  return (
    !model.takes(name, saved !== undefined) ||
    versionNames.includes(name) ||
    (tie !== undefined && name in tie)
  )
}

/** Saved rows are there for the schema whether they were sent or not. */
function readAssociation(sent: unknown, spot: Spot, reader: Reader): Input | undefined {
  if (spot.field.type === 'array') return reader.read(sent ?? [], spot)
  if (sent === undefined) return spot.stored ? { ...reader.read({}, spot), kept: 'unsent' } : undefined
  const input = reader.read(sent, spot)
  checkOwnKey(input, { ...spot, isNew: true }, reader)
  return input
}

/** A nested record can only be the one that is there. */
function checkOwnKey({ sent, saved }: Input, spot: Spot, reader: Reader): void {
  const key = sent && sentKey(sent, spot)
  if (key === undefined || spot.isInColumn) return
  if (saved ? savedKey(saved) !== key : spot.isNew && !choosesKey(sent, spot))
    reader.refuse(spot.path, fieldError('unknown_row', reader.locale))
}
