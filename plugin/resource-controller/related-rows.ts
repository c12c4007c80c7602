import { withQueryParam } from '../../views-runtime/paths/current-path.js'
import { recordPath } from '../../views-runtime/paths/open-path.js'
import { keyText } from '../../views-runtime/records/key.js'
import type { Sort } from '../../views-runtime/search/search.js'
import { allowedRows } from '../access/allowed-rows.js'
import { type Association, definitionOf } from '../models/definition.js'
import { sortsOf } from '../models/reading/criteria.js'
import { rowParam } from '../models/reading/keys.js'
import { linkedCriteria } from '../models/reading/linked-records.js'
import type { RowSet } from '../models/reading/read.js'
import { holds } from '../models/records.js'
import { isRecord } from '../models/records-in.js'
import { tableFacts } from '../models/table-facts.js'
import { readingAsView } from '../requests/preload.js'
import type { RequestVisit } from '../requests/request-visit.js'
import type { Row } from '../stores/store.js'
import type { Exchange } from './exchange.js'
import { servedAt } from './served.js'

// Which rows are on which page of a list on a record's page.

export const perPage = 10
/** A new record is looked for among so many of a list's first rows. */
const maxTurnedRows = 10_000

/** The rows of one of a record's lists that the user may see, and their order. */
export async function relatedRows(
  visit: RequestVisit,
  association: Association,
  owner: Row,
): Promise<{ rows: RowSet; sorts: Sort[] }> {
  const { target } = association
  const { access } = visit
  const place = access.rulesOf(target)?.place
  await tableFacts(target)
  const owned = await linkedCriteria(access, association, owner)
  const listed = await allowedRows(access.question(target), ['index'], owned)
  const sorts = sortsOf(target, association.order ?? (place && servedAt(place)?.options.order))
  return { rows: access.visibleAmong(target, owned).where(listed), sorts }
}

export const pageParam = ({ name }: Association): string => `${name}_page`

/** Where a path leads to the page of a record that a new one belongs to: the same, turned to where its list has the new one. */
export async function turnedToRecord(exchange: Exchange, path: string, record: Row): Promise<string> {
  const { definition, visit, scope, parent } = exchange
  const owners = [
    parent,
    ...[...definition.associations.keys()].filter((name) => holds(record, name)).map((name) => record[name]),
  ]
  for (const owner of owners.filter(isRecord)) {
    const list = [...(definitionOf(owner)?.associations.values() ?? [])].find(
      ({ kind, target, foreignKey, references }) =>
        kind === 'hasMany' &&
        target === definition &&
        keyText(record[foreignKey]) === keyText(owner[references]),
    )
    const ownPath =
      list && (await readingAsView(visit, turnedToRecord, { owner }, () => recordPath(scope, owner)))
    if (!list || ownPath !== path.split(/[?#]/)[0]) continue
    const { rows, sorts } = await relatedRows(visit, list, owner)
    const keys = await rows.rows({ sorts, only: definition.key, limit: maxTurnedRows })
    const index = keys.findIndex((row) => rowParam(definition, row) === rowParam(definition, record))
    if (index >= 0)
      return withQueryParam(
        path,
        pageParam(list),
        index < perPage && !path.includes(`${pageParam(list)}=`)
          ? []
          : [`${Math.floor(index / perPage) + 1}`],
      )
  }
  return path
}
