import { wholeValue } from '../../../views-runtime/edits/edited-value.js'
import type { Input } from '../../../views-runtime/edits/input.js'
import { pairRows } from '../../../views-runtime/edits/pair-rows.js'
import { isUnseen } from '../../../views-runtime/edits/reading/kept-value.js'
import { pathBelow } from '../../../views-runtime/fields/error-path.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { merged } from '../../../views-runtime/objects.js'
import { associationThrough } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import { type NestedAssociation, nestedAssociations } from '../definition.js'
import type { Sight } from '../reading/joins.js'
import { isStored, newRecord } from '../records.js'
import { type TableFacts, tableFacts } from '../table-facts.js'
import type { Change, FormRecord, NestedChanges } from './change.js'
import { planAttachments } from './plan-attachments.js'
import { planLinks } from './plan-links.js'
import { planTranslations } from './plan-translations.js'
import { Refusal } from './refusal.js'

/** A form holds the version that its record had when the form was made. */
export function checkVersion({ record }: FormRecord, { lockVersion }: TableFacts, sent: unknown): void {
  if (!lockVersion || !isStored(record)) return
  const version = submittedValue(sent, lockVersion) ?? submittedValue(sent, 'lock_version') ?? ''
  if (version === '') return
  if (typeof version === 'object' || String(version) !== String(record[lockVersion] ?? 0))
    throw new Refusal('', 'stale')
}

/** The record that a nested input edits, or a new one. */
async function nestedRecord(
  { target, fields }: NestedAssociation,
  { path, saved, sent }: Pick<Input, 'path' | 'saved' | 'sent'>,
): Promise<FormRecord> {
  const own = {
    definition: target,
    fields,
    path,
    record: saved && isStored(saved) ? saved : newRecord(target),
  }
  checkVersion(own, await tableFacts(target), sent)
  return own
}

async function planRows(
  association: NestedAssociation,
  rows: readonly Row[],
  list: Input,
  sight: Sight,
): Promise<Change[]> {
  const inputs = pairRows(rows, list)
  // A transform has changed the rows so much that a saved one could be taken for a new one.
  if (
    inputs.includes(undefined) &&
    [...(list.children?.values() ?? [])].some((row) => row.saved && !inputs.includes(row))
  )
    throw new Refusal(list.path, 'unknown_row')

  const changes: Change[] = []
  for (const input of list.removed ?? [])
    changes.push({ ...(await nestedRecord(association, input)), nested: [] })
  for (const [index, row] of rows.entries()) {
    const input = inputs[index]
    if (input?.kept === 'unsent') continue
    const own = await nestedRecord(association, input ?? { path: pathBelow(list.path, index) })
    changes.push(await planChange(own, row, input, sight))
  }
  return changes
}

/** Splits a schema's output into the edited columns of each record that it touches. Writes nothing. */
export async function planChange(
  own: FormRecord,
  output: Row,
  input: Input | undefined,
  sight: Sight,
): Promise<Change> {
  const { definition, fields, record, path } = own
  const { lockVersion = 'lock_version' } = await tableFacts(definition)
  const isSaved = isStored(record)
  const associations = nestedAssociations(definition, fields)
  const values: Row = {}
  const untouched: Row = {}
  const before: Row = {}
  const nested: NestedChanges[] = []
  const linked: Record<string, readonly unknown[]> = {}

  for (const name of Object.keys(output)) {
    const value = output[name]
    const part = input?.children?.get(name)
    const association = associations.find((each) => each.name === name)
    if (name === lockVersion || name === '_destroy' || part?.kept === 'unsent') continue
    if (!definition.takes(name, isSaved)) continue

    const chosen = associationThrough(definition, name)
    if (chosen?.kind === 'through') {
      if (part?.kept || input?.kept) continue
      const links = await planLinks(own, chosen, (value ?? []) as unknown[], sight)
      nested.push(links)
      linked[name] = links.added
    } else if (association?.kind === 'hasMany') {
      const list = part ?? { field: fields.get(name) as Input['field'], path: pathBelow(path, name), value }
      nested.push({ association, changes: await planRows(association, (value ?? []) as Row[], list, sight) })
    } else if (association && value) {
      const owner = await nestedRecord(association, part ?? { path: pathBelow(path, name) })
      nested.push({ association, changes: [await planChange(owner, value as Row, part, sight)] })
    } else if (association?.kind === 'hasOne') {
      const saved = part?.kept ? undefined : (part?.stored as Row | null | undefined)
      if (part && saved && isStored(saved))
        nested.push({
          association,
          changes: [{ ...(await nestedRecord(association, { path: part.path, saved })), nested: [] }],
        })
    } else if (association) {
      // A link to a record that the user cannot see reads as null, and stays.
      if (part && !part.kept && (part.stored || !isSaved)) values[association.foreignKey] = null
    } else if (part?.kept) {
      untouched[name] = (part.children ? part.stored : value) ?? null
    } else if (!input?.kept) {
      // An emptied field is cleared. In a new record it is left to the column's default.
      values[name] = isSaved ? (wholeValue(value, part) ?? null) : wholeValue(value, part)
      if (part && !isUnseen(name, part.field)) before[name] = part.stored ?? null
    }
  }
  const edit = input?.isTracked ? { isEmpty: input.kept !== undefined, untouched, before } : undefined
  return {
    definition,
    fields,
    path,
    record,
    values: merged(values, planAttachments(own, values, input)),
    translations: planTranslations(own, input),
    edit,
    nested,
    linked,
  }
}
