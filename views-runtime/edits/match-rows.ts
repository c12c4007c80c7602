import { isSubmitted, type Submitted, submittedId, submittedValue } from '../fields/values/submitted.js'
import { keyOf, keyParam } from '../records/key.js'
import type { ModelDescription } from '../records/model.js'
import { isCollection, isPersisted } from '../records/subject.js'
import { type Shown, shownIn, storedDigest } from './shown.js'

/** The field in which a row sends its key, if that is not a plain `id`. An empty value marks a new row. */
export const keyName = '_key'

/** How the rows of a list are told apart. */
export interface RowRules {
  /** The rows' model, if they are an association. */
  readonly model?: ModelDescription
  /** The foreign key from the rows to their parent, with its value. */
  readonly tie?: Submitted
  /** Whether the rows are stored in one JSON column, where an `id` is a value like any other. */
  readonly isInColumn?: boolean
  /** How many saved rows the form showed. Undefined where it does not say. */
  readonly shownRows?: number
}

interface RowMatch {
  readonly key: string | undefined
  readonly saved: Submitted | undefined
  /** Whether the entry refers to a saved row that the list no longer has. */
  readonly isGone: boolean
}

export interface Matching {
  /** One for each entry that was sent. */
  readonly matches: readonly RowMatch[]
  /** The saved rows that no entry stands for. */
  readonly others: readonly Submitted[]
  /** Whether rows were taken out of the form without a mark, as those that have no key are. */
  readonly lacksRows: boolean
  /** Whether someone has added, removed or moved rows since the form was made. */
  readonly isShifted: boolean
}

/** The entries of a stored list that a form can show as rows. */
export function rowsIn(stored: unknown): Submitted[] {
  return isCollection(stored) ? [...stored].filter(isSubmitted) : []
}

/** Undefined where the row is not saved, or has no key. */
export function savedKey(row: object): string | undefined {
  return isPersisted(row) ? keyOf(row) : undefined
}

export function sentKey(entry: unknown, { model, tie }: RowRules): string | undefined {
  const named = submittedValue(entry, keyName)
  if (typeof named === 'string') return named || undefined
  if (!model) return submittedId(entry)
  const values = model.key.map((column) => submittedValue(tie, column) ?? submittedValue(entry, column))
  const isValue = (value: unknown): boolean =>
    value instanceof Date || (value !== '' && ['string', 'number', 'bigint'].includes(typeof value))
  return values.length > 0 && values.every(isValue) ? keyParam(values) : undefined
}

/** Whether an entry with a key that no saved row has is a new row, and not one that is gone. */
export function choosesKey(entry: unknown, { model, isInColumn }: RowRules): boolean {
  const claimsRow = Boolean(submittedValue(entry, keyName)) || shownIn(entry)?.index !== undefined
  return !claimsRow && (model ? !model.generatesKey : isInColumn === true)
}

/** Finds the saved row that each entry stands for: by its key, or else by what the form showed of it. */
export function matchRows(
  entries: readonly unknown[],
  rows: readonly Submitted[],
  rules: RowRules,
): Matching {
  const { model, shownRows } = rules
  const keys = entries.map((entry) => sentKey(entry, rules))
  const shown = entries.map((entry) => (shownRows === undefined ? undefined : shownIn(entry)))
  const byKey = new Map<string | undefined, number[]>()
  for (const [place, row] of rows.entries()) {
    const key = savedKey(row)
    if (!byKey.get(key)?.push(place)) byKey.set(key, [place])
  }
  const places = keys.map((key) => (key === undefined ? undefined : byKey.get(key)?.shift()))

  const free = new Set(model ? [] : byKey.get(undefined))
  const fits = rowMatcher(rows)
  const match = (find: (shown: Shown, index: number) => number | false | undefined): void => {
    for (const [entry, each] of shown.entries()) {
      if (each?.index === undefined || keys[entry] !== undefined || places[entry] !== undefined) continue
      const place = find(each, each.index)
      if (typeof place === 'number' && free.delete(place)) places[entry] = place
    }
  }
  match((each, index) => free.has(index) && fits(each, index) && index)
  match((each) => [...free].find((place) => fits(each, place)))
  const isShifted =
    rows.length !== shownRows ||
    places.some((place, entry) => place !== undefined && place !== (shown[entry]?.index ?? place))
  // Where all others are in their places, a row that looks different has been edited.
  if (!isShifted) match((_, index) => index)

  const matches = places.map((place, entry): RowMatch => {
    const key = keys[entry]
    const standsForRow =
      key === undefined ? shown[entry]?.index !== undefined : !choosesKey(entries[entry], rules)
    return { key, saved: rows[place ?? -1], isGone: place === undefined && standsForRow }
  })
  const taken = new Set(places)
  return {
    matches,
    others: rows.filter((_, place) => !taken.has(place)),
    lacksRows: matches.filter(({ saved, isGone }) => saved || isGone).length < (shownRows ?? 0),
    isShifted,
  }
}

/** Returns a test of whether the row at an index still holds what a form showed. */
function rowMatcher(rows: readonly Submitted[]): (shown: Shown, place: number) => boolean {
  const digests = rows.map(() => new Map<string, string>())
  return ({ values }, place) => {
    const known = digests[place] as Map<string, string>
    return [...values].every(([name, { stored }]) => {
      if (!known.has(name)) known.set(name, storedDigest(submittedValue(rows[place], name)))
      return known.get(name) === stored
    })
  }
}
