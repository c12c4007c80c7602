import { isRemoved, isSubmitted, type Submitted, submittedId, submittedList } from '../schema/submitted.js'
import { savedId } from './record-fields.js'

export interface Row {
  /** Undefined for a row that is new. */
  readonly record: object | undefined
  readonly typed: Submitted | undefined
  readonly id: string | undefined
  readonly isRemoved: boolean
}

export const blankRow: Row = { record: undefined, typed: undefined, id: undefined, isRemoved: false }

function storedRow(record: object): Row {
  return { record, typed: undefined, id: savedId(record), isRemoved: isRemoved(record) }
}

/**
 * The rows to show: the record's, or else those that were submitted, at the places that the paths of errors count,
 * and then the saved ones that were not. With `dropsUnknownIds`, a row whose record is gone becomes a new one.
 */
export function rowsOf(stored: readonly object[], typed: unknown, dropsUnknownIds: boolean): Row[] {
  if (typed === undefined) return stored.map(storedRow)
  const unsent = new Map(stored.map((record) => [savedId(record), record]))
  unsent.delete(undefined)
  const sent = submittedList(typed).map((entry): Row => {
    const id = submittedId(entry)
    const record = unsent.get(id)
    unsent.delete(id)
    const isRow = isSubmitted(entry)
    return {
      record,
      typed: isRow ? entry : undefined,
      id: record || !dropsUnknownIds ? id : undefined,
      isRemoved: !isRow || isRemoved(entry),
    }
  })
  return [...sent, ...[...unsent.values()].map(storedRow)]
}
