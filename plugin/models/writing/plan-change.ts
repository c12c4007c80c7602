import { pairRows, wholeValue } from '../../../views-runtime/edits/edited-value.js'
import type { Input } from '../../../views-runtime/edits/input.js'
import { isWriteOnly } from '../../../views-runtime/edits/reading/kept-value.js'
import { childPath } from '../../../views-runtime/fields/form-errors.js'
import { submittedList, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { isAttachment, removalName } from '../../../views-runtime/records/attachment.js'
import { associationThrough } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import { type NestedAssociation, nestedAssociations } from '../definition.js'
import { isStored, newRecord, storedValues } from '../records.js'
import { Refusal } from '../refusal.js'
import { type TableFacts, tableFacts } from '../table-facts.js'
import { type Texts, withTexts } from '../translations.js'
import type { Viewer } from '../viewer.js'
import type { Change, FormRecord, NestedChanges } from './change.js'
import { planLinks } from './plan-links.js'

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
  viewer: Viewer,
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
    const own = await nestedRecord(association, input ?? { path: childPath(list.path, index) })
    changes.push(await planChange(own, row, input, viewer))
  }
  return changes
}

/** Splits a schema's output into the edited columns of each record that it touches. Writes nothing. */
export async function planChange(
  own: FormRecord,
  output: Row,
  input: Input | undefined,
  viewer: Viewer,
): Promise<Change> {
  const { definition, fields, record, path } = own
  const { lockVersion = 'lock_version' } = await tableFacts(definition)
  const isSaved = isStored(record)
  const associations = nestedAssociations(definition, fields)
  const values: Row = {}
  const untouched: Row = {}
  const before: Row = {}
  const nested: NestedChanges[] = []
  const sent: string[] = []

  for (const name of Object.keys(output)) {
    const value = output[name]
    const part = input?.children?.get(name)
    const association = associations.find((each) => each.name === name)
    if (name === lockVersion || name === '_destroy' || part?.kept === 'unsent') continue
    if (!definition.takes(name, isSaved)) continue

    const chosen = associationThrough(definition, name)
    if (chosen?.kind === 'through') {
      if (part?.kept || input?.kept) continue
      nested.push(await planLinks(own, chosen, (value ?? []) as unknown[], part?.replaces, viewer))
    } else if (association?.kind === 'hasMany') {
      const list = part ?? { field: fields.get(name) as Input['field'], path: childPath(path, name), value }
      nested.push({ association, changes: await planRows(association, (value ?? []) as Row[], list, viewer) })
    } else if (association && value) {
      const owner = await nestedRecord(association, part ?? { path: childPath(path, name) })
      nested.push({ association, changes: [await planChange(owner, value as Row, part, viewer)] })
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
      if (part) sent.push(name)
      if (part && !isWriteOnly(name, part.field)) before[name] = part.stored ?? null
    }
  }
  const edit = input?.isTracked ? { isEmpty: input.kept !== undefined, untouched, before } : undefined
  return {
    definition,
    fields,
    path,
    record,
    values: { ...values, ...planAttachments(own, values, input) },
    translations: planTranslations(own, input),
    edit,
    nested,
    sent,
  }
}

/** What the attachments of a record become: an upload replaces one, and is added to many. */
function planAttachments(
  { definition, fields, record, path }: FormRecord,
  values: Row,
  input: Input | undefined,
): Row {
  const planned: Row = {}
  for (const name of definition.attachments.keys()) {
    const field = fields.get(name)
    if (!field || !definition.takes(name, isStored(record))) continue
    const removed = submittedList(submittedValue(input?.sent, removalName(name)))
    const held = [storedValues(record)?.[name] ?? []].flat()
    const staying = held.filter((each) => !(isAttachment(each) && removed.includes(each.id)))
    const sent = values[name]
    if (sent === null || (sent === undefined && staying.length === held.length)) continue
    const { type, optional, nullable, minLength = 0, maxLength = Number.POSITIVE_INFINITY } = field
    const all = [...staying, ...[sent ?? []].flat()]
    const isShort = type === 'array' ? all.length < minLength : all.length === 0 && !optional && !nullable
    if (isShort) throw new Refusal(childPath(path, name), 'required')
    if (type === 'array' && all.length > maxLength)
      throw new Refusal(childPath(path, name), 'too_many', undefined, { count: maxLength })
    planned[name] = type === 'array' ? all : (all.at(-1) ?? null)
  }
  return planned
}

export function planTranslations(
  { definition }: FormRecord,
  input: Input | undefined,
): Change['translations'] {
  const edited = [...definition.translated].map((name) => {
    const texts = [...(input?.children?.get(name)?.translations ?? [])].map(([tag, { value }]) => [
      tag,
      value ?? null,
    ])
    return [name, Object.fromEntries(texts)] as const
  })
  return Object.fromEntries(edited)
}

/** Joins the texts of each translated field into its column. It comes after `beforeSave`, which sees one text. */
export function withTranslations(change: Change): Change {
  const { definition, record, values, translations } = change
  const columns = [...(values ? definition.translated : [])].map((name) => {
    const own = values?.[name] as Texts[string] | undefined
    const edits = {
      ...(own !== undefined && { [definition.languages.all[0]]: own }),
      ...translations?.[name],
    }
    return [name, withTexts(storedValues(record)?.[name], edits)] as const
  })
  return { ...change, values: values && { ...values, ...Object.fromEntries(columns) } }
}
