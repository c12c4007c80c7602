import { pathBelow } from '../../../views-runtime/fields/error-path.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Association } from '../definition.js'
import { fetchAssociation } from '../reading/fetch-association.js'
import { allRows, type Sight } from '../reading/joins.js'
import { selectRecords } from '../reading/select-records.js'
import { idsOf, isStored, newRecord, ownColumns } from '../records.js'
import type { FormRecord, NestedChanges } from './change.js'
import { Refusal } from './refusal.js'

/** The links to add and remove, so that a many-to-many has these ids. Links that stay, or cannot be seen, are left alone. */
export async function planLinks(
  { definition, record, path: outer }: FormRecord,
  association: Association,
  ids: readonly unknown[],
  sight: Sight,
): Promise<NestedChanges & { readonly added: readonly unknown[] }> {
  const { target, foreignKey, references, steps } = association
  const [via, source] = steps as readonly [Association, Association]
  const path = pathBelow(outer, foreignKey)
  const rowsOf = async (of: Association, how: Sight): Promise<Row[]> =>
    isStored(record) ? ((await fetchAssociation(definition, of, [record], { sight: how }))[0] as Row[]) : []
  const wanted = new Map(ids.map((id) => [keyText(id), id]))
  const shown = new Set(idsOf(association, await rowsOf(association, sight)).map(keyText))

  const fresh = [...wanted].flatMap(([text, id]) => (shown.has(text) ? [] : [id]))
  const where = [isAmong(references, fresh), ...(await sight(target))]
  const added = idsOf(association, fresh.length > 0 ? await selectRecords(target, { where }) : [])
  if (added.length < fresh.length) throw new Refusal(path, 'not_a_choice')

  const links = await rowsOf(via, allRows)
  const idIn = (link: Row): string => keyText(link[source.foreignKey])
  const linked = new Set(links.map(idIn))
  const own = { definition: via.target, fields: new Map(), path, nested: [] }
  const removals = links.filter((link) => shown.has(idIn(link)) && !wanted.has(idIn(link)))
  const additions = added
    .filter((id) => !linked.has(keyText(id)))
    .map((id) => newRecord(via.target, { [source.foreignKey]: id }))
  const changes = [
    ...removals.map((link) => ({ ...own, record: link })),
    ...additions.map((link) => ({ ...own, record: link, values: ownColumns(via.target, link) })),
  ]
  return { association: { ...via, fields: own.fields }, changes, added }
}
