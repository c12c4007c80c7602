import { type Matching, matchRows, type RowRules, savedKey } from '../../edits/shown/match-rows.js'
import { isPartUntouched, shownIn } from '../../edits/shown/shown.js'
import { isRemoved, isSubmitted, type Submitted, submittedList } from '../../fields/values/submitted.js'
import { modelOf } from '../../records/model.js'

export interface FormRow {
  /** Undefined for a row that is new. */
  readonly record: object | undefined
  readonly typed: Submitted | undefined
  /** Undefined where it is new, or has no key. */
  readonly key: string | undefined
  /** Its place among the saved rows. */
  readonly index?: number
  /** Whatever comes back for it is meant to be saved. */
  readonly isWanted?: boolean
  readonly isRemoved: boolean
}

interface Rows {
  readonly rows: FormRow[]
  /** How many saved rows the user has been shown. */
  readonly count: number
}

export const blankRow: FormRow = { record: undefined, typed: undefined, key: undefined, isRemoved: false }

/** A row without an id is stored with its list, unless it has a way to say that it is not saved. */
export function isSavedRow(row: object, { isInColumn }: RowRules): boolean {
  return isInColumn || savedKey(row) !== undefined || !(modelOf(row) || 'id' in row || 'persisted' in row)
}

/**
 * The rows to show: the record's, or else those that were submitted, at the places that the paths of errors count,
 * and then the saved ones that were not. With `catchesUp`, the user has been told that the list has changed: all its
 * rows show, and one whose record is gone becomes a new one.
 */
export function rowsOf(
  stored: readonly Submitted[],
  typed: unknown,
  rules: RowRules,
  catchesUp: boolean,
): Rows {
  const saved = stored.filter((row) => isSavedRow(row, rules))
  const places = new Map(saved.map((row, place) => [row, place]))
  const storedRow = (record: Submitted): FormRow => ({
    record,
    typed: undefined,
    key: savedKey(record),
    index: places.get(record),
    isWanted: !places.has(record),
    isRemoved: isRemoved(record),
  })
  if (typed === undefined) return { rows: stored.map(storedRow), count: saved.length }

  const entries = submittedList(typed)
  const { matches, others } = matchRows(entries, saved, rules)
  const isDropped = (match: Matching['matches'][number], place: number): boolean =>
    match.isGone && isPartUntouched(entries[place])
  const sent = matches.map((match, place): FormRow => {
    const { key, saved: record, isGone } = match
    const entry = entries[place]
    const isKept = record !== undefined || (isGone && !catchesUp && !isDropped(match, place))
    return {
      record,
      typed: isSubmitted(entry) ? entry : undefined,
      key: isKept ? key : undefined,
      index: catchesUp ? record && places.get(record) : shownIn(entry)?.index,
      isWanted: isGone && catchesUp,
      isRemoved: !isSubmitted(entry) || isRemoved(entry) || isDropped(match, place),
    }
  })
  // A row without a key is removed by leaving it out.
  const unsent = others.filter(
    (row) => savedKey(row) !== undefined || (catchesUp && rules.shownRows !== undefined),
  )
  const count = catchesUp ? saved.length : (rules.shownRows ?? 0) - matches.filter(isDropped).length
  return { rows: [...sent, ...unsent.map(storedRow)], count }
}
