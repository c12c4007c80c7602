import { childPath } from '../../../views-runtime/fields/form-errors.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { isAmong } from '../../stores/joins/criterion.js'
import { valuesIn } from '../../stores/joins/follow-joins.js'
import type { Row } from '../../stores/store.js'
import type { Association } from '../definition.js'
import { linkedRecords } from '../reading/linked-records.js'
import { type RowSet, read } from '../reading/read.js'
import { holds, idsOf, isStored, newRecord, ownColumns } from '../records.js'
import { Refusal } from '../refusal.js'
import { system, type Viewer } from '../viewer.js'
import type { FormRecord, NestedChanges } from './change.js'

/** The ids of one list that another lacks, each once. */
function without(ids: readonly unknown[], others: readonly unknown[]): unknown[] {
  const byText = new Map(ids.map((id) => [keyText(id), id]))
  for (const id of others) byText.delete(keyText(id))
  return [...byText.values()]
}

/** The schema's bounds, for a list that it has not seen whole. */
function checkLength({ fields }: FormRecord, field: string, path: string, length: number): void {
  const { minLength = 0, maxLength = length } = fields.get(field) ?? {}
  if (length < minLength) throw new Refusal(path, 'too_few', undefined, { count: minLength })
  if (length > maxLength) throw new Refusal(path, 'too_many', undefined, { count: maxLength })
}

/**
 * The links to add and remove, so that some ids take the place of those in `replaced`, or else of all. Links that stay,
 * or cannot be seen, are left alone.
 */
export async function planLinks(
  owner: FormRecord,
  association: Association,
  ids: readonly unknown[],
  replaced: readonly unknown[] | undefined,
  viewer: Viewer,
): Promise<NestedChanges> {
  const { record } = owner
  const { target, foreignKey: field, references, steps } = association
  const [via, source] = steps as readonly [Association, Association]
  const path = childPath(owner.path, field)
  async function idsIn(rows: RowSet | undefined, among: readonly unknown[] | undefined): Promise<unknown[]> {
    if (!rows || among?.length === 0) return []
    return idsOf(
      association,
      await rows.where(among ? [isAmong(references, among)] : []).rows({ only: [references] }),
    )
  }

  const linked = isStored(record) ? await linkedRecords(viewer, association, record) : undefined
  const wanted = without(ids, replaced ?? [])
  const present = await idsIn(linked, replaced && [...wanted, ...without(replaced, ids)])
  const fresh = without(wanted, present)
  const removed = without(present, ids)
  const added = await idsIn(read(viewer, target, association), fresh)
  if (added.length < fresh.length) throw new Refusal(path, 'not_a_choice')
  const { minLength, maxLength } = owner.fields.get(field) ?? {}
  if (linked && replaced && !holds(record, field) && (minLength ?? maxLength) !== undefined)
    checkLength(owner, field, path, (await linked.count()) + added.length - removed.length)

  const ownLinks = read(system, via.target).where([
    isAmong(via.foreignKey, valuesIn([record], via.references)),
  ])
  const removals: Row[] =
    removed.length === 0 ? [] : await ownLinks.where([isAmong(source.foreignKey, removed)]).records()
  const additions = added.map((id) => newRecord(via.target, { [source.foreignKey]: id }))
  const own = { definition: via.target, fields: new Map(), path, nested: [] }
  return {
    association: { ...via, fields: own.fields },
    changes: [
      ...removals.map((link) => ({ ...own, record: link })),
      ...additions.map((link) => ({ ...own, record: link, values: ownColumns(via.target, link) })),
    ],
    links: { field, column: source.foreignKey, added },
  }
}
