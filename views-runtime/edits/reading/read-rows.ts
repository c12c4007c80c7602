import { pathBelow } from '../../fields/error-path.js'
import { holdsRows, unknownField } from '../../fields/field.js'
import { fieldError } from '../../fields/field-error.js'
import { readText } from '../../fields/values/read-text.js'
import { isRemoved, isSubmitted, type Submitted } from '../../fields/values/submitted.js'
import { isCollection } from '../../records/subject.js'
import { type Input, type Reader, type RemovedRow, type Spot, spotBelow } from '../input.js'
import { matchRows, rowsIn } from '../shown/match-rows.js'
import { isPartUntouched, shownIn } from '../shown/shown.js'
import { untouched } from './kept-value.js'
import { listInput, withUnshown } from './read-list.js'

/** Reads a list of rows, and adds the saved ones that stay, so that the schema sees all that will be there. */
export function readRows(list: readonly unknown[], spot: Spot, reader: Reader): Input {
  const { field, path, model, tie } = spot
  const isTracked = spot.shownRows !== undefined
  const holdsStored = !spot.isNew && (isTracked || (holdsRows(field) && isCollection(spot.stored)))
  const knowsRows = holdsStored || model !== undefined || spot.isNew === true || spot.isInColumn === true
  const rows = holdsStored ? rowsIn(spot.stored) : []
  const { matches, others, lacksRows, isShifted } = matchRows(list, rows, spot)
  const rowSpot = (index: number, saved: Submitted | undefined): Spot =>
    spotBelow(spot, {
      field: field.items ?? unknownField,
      path: pathBelow(path, index),
      stored: saved,
      model,
      tie,
      isNew: knowsRows && !saved,
    })

  const sent: Input[] = []
  const removed: RemovedRow[] = []
  for (const [index, { key, saved, isGone }] of matches.entries()) {
    const entry = list[index]
    const below = rowSpot(index, saved)
    const isIdle = isRemoved(entry) ? key !== undefined : isPartUntouched(entry)
    if ((entry === '' && !spot.isExact) || (isTracked && !saved && isIdle)) continue
    if (isGone && knowsRows) reader.refuse(path, fieldError('unknown_row', reader.locale))
    const id = key === undefined || spot.isInColumn ? undefined : (saved?.id ?? key)
    if (!isRemoved(entry)) sent.push({ ...reader.read(entry, below), id })
    else if (saved)
      removed.push({ path: below.path, sent: entry as Submitted, saved, id, after: sent.length })
    else if (!knowsRows && key)
      removed.push({ path: below.path, id: typedId(key, below), after: sent.length })
  }

  // There is no telling which rows were taken out of a list that has changed meanwhile.
  if (lacksRows && isShifted && !model) reader.refuse(path, fieldError('conflict', reader.locale))
  const othersStay = model !== undefined || (isTracked && (isShifted || !lacksRows))
  const all = [...sent]
  for (const [index, saved] of others.entries()) {
    const below = rowSpot(list.length + index, saved)
    if (othersStay) all.push({ ...reader.read({}, below), kept: 'unsent' })
    else if (isTracked) removed.push({ path: below.path, saved, after: sent.length })
  }

  const isReordered = !model && hasMovedRows(list)
  const ordered = isTracked && !isReordered ? inStoredOrder(all, rows) : all
  const stored = isTracked && Array.isArray(spot.stored) ? spot.stored : []
  const input = { ...listInput(spot, withUnshown(ordered, stored, isSubmitted, spot)), removed }
  const isKept = !isReordered && removed.length === 0 && all.every(({ kept }) => kept)
  if (!isKept || !(isTracked || (model && spot.isTracked))) return input
  return isCollection(spot.stored) ? { ...input, kept: 'untouched', isExcused: true } : untouched(spot)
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

function typedId(id: string, { field }: Spot): unknown {
  const reading = readText(id, field.fields?.get('id') ?? unknownField, 'en')
  return 'value' in reading ? reading.value : id
}
