import { otherScope } from '../../../views-runtime/core/scope.js'
import type { SearchResult } from '../../../views-runtime/links/global-search.js'
import { openPath, recordPath } from '../../../views-runtime/paths/open-path.js'
import { anyTextName } from '../../../views-runtime/search/search.js'
import { resourceNames } from '../../../views-runtime/texts/labels.js'
import { hitsHeader } from '../../controllers/global-search.js'
import { havingName } from '../../models/reading/find-by-name.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { readingAsView } from '../../requests/preload.js'
import { labelsFor } from '../choices/matches.js'
import type { Exchange } from '../exchange.js'
import { type Listing, openListing } from './listing.js'

const maxHits = 5

/** The first tab that has all the hits. */
async function tabWith({ tabs }: Listing, total: number): Promise<string | undefined> {
  for (const [name, rows] of tabs) if ((await rows.count()) === total) return name
  return undefined
}

/** What an index answers to the search through all resources: the names of its first matches, whatever their tab. Without a search box of its own, it goes by their names. */
export async function sendHits(exchange: Exchange): Promise<unknown> {
  const { definition, options, visit, scope, place } = exchange
  const listing = await openListing(exchange, false)
  const { sorts, params, search } = listing
  const rows = search.hasText
    ? listing.rows
    : await havingName(listing.rows, String(visit.query._hits), visit.openFields)
  // A hook or a schema may have taken the filter out of the query, and the rows would then be all.
  const isFiltered = !search.hasText || (anyTextName in search.values && !(anyTextName in search.errors))
  const total = isFiltered ? await rows.count() : 0
  const records = total === 0 ? [] : await rows.records({ sorts, total, limit: maxHits })
  await loadAssociations(visit.access, definition, records, options.include)
  const labels = await labelsFor(visit, records)
  const paths = await readingAsView(visit, sendHits, { records }, () =>
    records.map((record) => recordPath(scope, record) ?? openPath(otherScope(scope, record), place, 'edit')),
  )
  const hasMore = total > maxHits && search.hasText
  const tab = hasMore ? await tabWith(listing, total) : undefined
  const result: SearchResult = {
    label: resourceNames(visit, place).plural,
    total,
    records: labels.map((label, index) => ({ label, href: paths[index] })),
    href: hasMore ? openPath(scope, place, 'index', { q: params.q, tab }) : undefined,
  }
  // As a string, it goes round the response schema that the route may have for its records.
  return visit.reply.header(hitsHeader, '1').type('application/json').send(JSON.stringify(result))
}
