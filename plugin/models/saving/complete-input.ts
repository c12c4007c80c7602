import type { Field } from '../../../views-runtime/schema/field.js'
import {
  isSubmitted,
  submittedId,
  submittedList,
  submittedValue,
} from '../../../views-runtime/schema/submitted.js'
import { type Definition, nestedAssociations } from '../definition.js'
import { isStored } from '../records.js'
import type { Row } from '../store.js'

/** The saved rows of a nested association, by their id as a form sends it. */
export function savedRows(record: Row | undefined, name: string): Map<string | undefined, Row> {
  const rows = record && isStored(record) ? [record[name] ?? []].flat() : []
  return new Map((rows as Row[]).map((row) => [String(row.id), row]))
}

/** Adds the saved rows that the input leaves out, so that the schema counts and compares all that will be there. */
export function completeInput(
  definition: Definition,
  fields: ReadonlyMap<string, Field>,
  record: Row | undefined,
  input: unknown,
): unknown {
  if (!isSubmitted(input)) return input
  const completed: Row = { ...input }
  for (const { name, kind, target, fields: rowFields } of nestedAssociations(definition, fields)) {
    const saved = savedRows(record, name)
    const sent = submittedValue(input, name)
    if (kind === 'belongsTo') {
      const [row] = saved.values()
      if (row || sent) completed[name] = completeInput(target, rowFields, row, sent === undefined ? {} : sent)
      continue
    }
    const rows = submittedList(sent)
    const mentioned = new Set(rows.map(submittedId))
    const others = [...saved.keys()].filter((id) => !mentioned.has(id)).map((id) => ({ id }))
    completed[name] = [...rows, ...others].map((row) =>
      completeInput(target, rowFields, saved.get(submittedId(row)), row),
    )
  }
  return completed
}
