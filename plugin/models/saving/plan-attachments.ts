import type { Input } from '../../../views-runtime/edits/input.js'
import { pathBelow } from '../../../views-runtime/fields/error-path.js'
import { submittedList, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { isAttachment, removalName } from '../../../views-runtime/records/attachment.js'
import type { Row } from '../../stores/store.js'
import { isStored, storedValues } from '../records.js'
import type { FormRecord } from './change.js'
import { Refusal } from './refusal.js'

/** What the attachments of a record become: an upload replaces one, and is added to many. */
export function planAttachments(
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
    if (isShort) throw new Refusal(pathBelow(path, name), 'required')
    if (type === 'array' && all.length > maxLength)
      throw new Refusal(pathBelow(path, name), 'too_many', undefined, { count: maxLength })
    planned[name] = type === 'array' ? all : (all.at(-1) ?? null)
  }
  return planned
}
