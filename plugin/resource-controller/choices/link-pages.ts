import { refreshName } from '../../../views-runtime/edits/refresh.js'
import { linksPrefix, sentIds } from '../../../views-runtime/edits/sent-choices.js'
import {
  isSubmitted,
  type Submitted,
  submittedValue,
} from '../../../views-runtime/fields/values/submitted.js'
import type { LinkPage } from '../../../views-runtime/forms/collections.js'
import { keyOf } from '../../../views-runtime/records/key.js'
import { maxListedRecords } from '../../../views-runtime/records/model.js'
import { type Association, definitionOf } from '../../models/definition.js'
import { choiceSorts, havingName } from '../../models/reading/find-by-name.js'
import { linkedRecords } from '../../models/reading/linked-records.js'
import { holds, isStored } from '../../models/records.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import { isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'

// The pages of a many-to-many that is too long for a form to list.

const perPage = 20

/** What was sent for the many-to-many fields of a form, at any depth, each with its field's name. */
function sentLists(sent: unknown): [field: string, list: Submitted][] {
  if (!Array.isArray(sent) && !isSubmitted(sent)) return []
  return Object.entries(sent).flatMap(([key, value]): [string, Submitted][] =>
    key.startsWith(linksPrefix) && isSubmitted(value)
      ? [[key.slice(linksPrefix.length), value]]
      : sentLists(value),
  )
}

const textOf = (sent: unknown): string => (typeof sent === 'string' ? sent.trim() : '')

const hasNewSearch = ({ find, found }: Submitted): boolean => textOf(find) !== textOf(found)

/** Whether a form was sent to turn or search one of its paged lists, or for other choices, and not to be saved. */
export function isBrowsing(sent: unknown): boolean {
  if (submittedValue(sent, refreshName) !== undefined) return true
  const lists = sentLists(sent).map(([, list]) => list)
  return lists.some(({ go }) => go) || (lists.some(({ enter }) => enter) && lists.some(hasNewSearch))
}

export function isPaged(record: Row, association: Association): boolean {
  const { kind, name } = association
  if (kind !== 'through' || !isStored(record) || definitionOf(record)?.associations.get(name) !== association)
    return false
  return !holds(record, name) || (record[name] as Row[]).length > maxListedRecords
}

function askedPage(list: Submitted): number {
  const page = hasNewSearch(list) ? 1 : Number.parseInt(textOf(list.page), 10) || 1
  return Math.max(1, page + Number(list.go === 'next') - Number(list.go === 'previous'))
}

/** The page of a record's links that a form asks for, or else the first. */
export async function linkPage(
  { access, openFields, query }: RequestVisit,
  association: Association,
  owner: Row,
  sent: unknown,
): Promise<LinkPage> {
  // A picker's search renders the form only to learn that it has the picker.
  if (query._choices !== undefined)
    return { records: [], removed: [], text: '', total: 0, page: 1, lastPage: 1 }
  const { target, foreignKey, references, order } = association
  const [, list = {}] =
    sentLists(sent).find(([field, each]) => field === foreignKey && each.owner === keyOf(owner)) ?? []
  const text = textOf(list.find)
  const linked = await linkedRecords(access, association, owner)
  const found = await havingName(linked, text, openFields)
  const sorts = await choiceSorts(target, order, openFields)
  const total = await found.count()
  const lastPage = Math.max(1, Math.ceil(total / perPage))
  const page = Math.min(askedPage(list), lastPage)
  const records = await found.records({ sorts, total, limit: perPage, offset: (page - 1) * perPage })
  const ids = sentIds(list.remove)
  const removed = ids.length === 0 ? [] : await linked.where([isAmong(references, ids)]).records({ sorts })
  const shown = new Set(records.map(keyOf))
  return { records, removed: removed.filter((each) => !shown.has(keyOf(each))), text, total, page, lastPage }
}
