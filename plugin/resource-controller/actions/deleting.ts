import type { Place } from '../../../views-runtime/core/place.js'
import type { FlashLink } from '../../../views-runtime/core/scope.js'
import { otherScope } from '../../../views-runtime/core/scope.js'
import { openPath, recordPath } from '../../../views-runtime/paths/open-path.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import { countLabel } from '../../../views-runtime/texts/labels.js'
import { type Association, type Definition, definitionOf } from '../../models/definition.js'
import { nameOf } from '../../models/foreign-keys.js'
import { joinsOf } from '../../models/reading/criteria.js'
import { read } from '../../models/reading/read.js'
import { type Cascade, type Restriction, restrictionsOn } from '../../models/writing/cascade.js'
import { readingAsView } from '../../requests/preload.js'
import { type Criterion, some } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'

// What a delete takes with it, and what keeps a record from being deleted, in words and links for a person.

function hasPages({ visit }: Exchange, definition: Definition | undefined): boolean {
  return visit.site.routes.some(({ resource }) => resource === definition?.name)
}

/** By resource, the numbers of other records that a delete takes with it. */
export type Losses = Map<string, number>

/** Adds those of a cascade. Links, and nested rows without pages of their own, are parts of the record and do not count. */
export function countLosses(exchange: Exchange, cascade: Cascade, losses: Losses = new Map()): Losses {
  for (const affected of cascade) {
    const { definition, rows, action, isCertain, isPart, links } = affected
    if (action !== 'destroy' || !isCertain || links || (isPart && !hasPages(exchange, definition))) continue
    losses.set(nameOf(affected), (losses.get(nameOf(affected)) ?? 0) + rows.length)
  }
  return losses
}

/** "2 albums", for each kind. */
export function lossLabels({ visit, place }: Exchange, losses: Losses): string[] {
  return Array.from(losses, ([name, count]) =>
    countLabel(visit, visit.site.place(name, place.context), count),
  )
}

/** Records of one model that are in the way, and the field path by which they refer to the record, if they do so directly. */
interface Obstacle {
  readonly definition: Definition
  readonly where: readonly Criterion[]
  readonly path: string | undefined
}

/** Nested rows and links have no pages, so the records that they are parts of stand for them. */
async function obstacleOf(
  exchange: Exchange,
  target: Definition,
  { where, column }: Restriction,
): Promise<Obstacle> {
  const { site, access } = exchange.visit
  for (const owner of hasPages(exchange, target) ? [] : (site.models.values() as Iterable<Definition>)) {
    const all = [...owner.associations.values()]
    const parts = all.find(
      (each) =>
        each.isPart && each.target === target && each.kind !== 'belongsTo' && each.foreignKey !== column,
    )
    if (!parts) continue
    const isLinking = ({ steps }: Association): boolean =>
      steps?.[0].name === parts.name && steps[1].foreignKey === column
    const path = all.find(isLinking)?.foreignKey ?? (column && `${parts.name}.${column}`)
    return { definition: owner, where: some(await joinsOf(access, [parts]), where), path }
  }
  return { definition: target, where, path: column }
}

/** The list of just those records: an index that is nested in the record, or one that can be filtered by it. */
function listPath(
  { visit, scope }: Exchange,
  place: Place,
  obstacle: Obstacle,
  record: Row,
  value: unknown,
): string | undefined {
  const { definition, path } = obstacle
  if (path === undefined) return undefined
  const open = (params: Row): string | undefined =>
    openPath(otherScope(scope, place.resource), place, 'index', params)
  const [filter] =
    [...definition.searchable].find(
      ([, each]) => each === path && isOpen(visit.openFields, definition, path),
    ) ?? []
  const parents = place.targets.get('index')?.routes.map(({ route }) => route.parents.at(-1))
  const parent = parents?.find((each) => each?.resource === definitionOf(record)?.name)
  return (
    (parent && open({ [parent.param]: record })) ??
    (filter && open({ q: { [`${filter}_eq`]: keyText(value) } }))
  )
}

/** The visible records that are in the way, by kind: "2 albums". */
export async function obstaclesTo(exchange: Exchange, record: Row): Promise<FlashLink[]> {
  const { visit, scope, place: own } = exchange
  const links: FlashLink[] = []
  for (const restriction of await restrictionsOn(exchange.definition, record)) {
    if (!restriction.definition) {
      const place = visit.site.place(restriction.name, own.context)
      links.push({ label: countLabel(visit, place, restriction.count), href: undefined })
      continue
    }
    const obstacle = await obstacleOf(exchange, restriction.definition, restriction)
    const { definition, where } = obstacle
    const rows = read(visit.access, definition).trashed('with').where(where)
    const count = await rows.count()
    if (count === 0) continue
    const place = visit.access.rulesOf(definition)?.place ?? visit.site.place(definition.name, own.context)
    const only = count === 1 ? await rows.first() : undefined
    // The record's own page lists what belongs to it.
    const isListed = [...exchange.definition.associations.values()].some(
      ({ kind, target }) => kind === 'hasMany' && target === definition,
    )
    const href = await readingAsView(
      visit,
      obstaclesTo,
      { record, only },
      () =>
        listPath(exchange, place, obstacle, record, restriction.value) ??
        (only && recordPath(scope, only)) ??
        (isListed ? recordPath(scope, record) : undefined),
    )
    links.push({ label: countLabel(visit, place, count), href })
  }
  return links
}
