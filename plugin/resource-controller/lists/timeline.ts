import { isDeepStrictEqual } from 'node:util'
import type { Place } from '../../../views-runtime/core/place.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { formatsOf } from '../../../views-runtime/fields/values/formats.js'
import type { Timeline, TimelineChange, TimelineEntry } from '../../../views-runtime/lists/list-locals.js'
import { currentPathWith } from '../../../views-runtime/paths/current-path.js'
import { attachmentsIn } from '../../../views-runtime/records/attachment.js'
import { translationsName } from '../../../views-runtime/records/model.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import { parseSearch } from '../../../views-runtime/search/parse-search.js'
import { fieldLabel, recordLabel, resourceNames } from '../../../views-runtime/texts/labels.js'
import { text } from '../../../views-runtime/texts/translate.js'
import type { Association, Definition } from '../../models/definition.js'
import { type Entry, historyOf, type Part } from '../../models/history.js'
import { whereParams } from '../../models/reading/keys.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { read } from '../../models/reading/read.js'
import type { Texts } from '../../models/translations.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import type { Row } from '../../stores/store.js'
import { asView, type Exchange } from '../exchange.js'

// A record's history as one user may see it, a page at a time.

const perPage = 20

const rowsOf = ({ before, after }: Entry): Row[] => [before, after].filter((row) => row !== undefined)
const pathTo = ({ path }: Part, name: string): string => (path ? `${path}.${name}` : name)

/** The association of a link that leads to the linked record. */
const linkOf = ({ through }: Part): Association | undefined => through?.steps?.[1]

/** The field path of a part's list. That of links is their many-to-many. */
function listPath({ via, through }: Part): string {
  return [...via.slice(0, -1), through ?? via.at(-1)].map((each) => each?.name).join('.')
}

/** Of one part's entries, those whose rows the user may see. No rule can be asked about a deleted row, so any rule hides it. */
async function visibleOf({ visit, definition }: Exchange, part: Part, entries: Entry[]): Promise<Entry[]> {
  const { access, openFields } = visit
  const hasRules = async (target: Definition, via?: Association): Promise<boolean> =>
    (await access.visibleRows(target, via)).length > 0
  const rows = entries.flatMap(rowsOf)
  const owners = [...part.definition.associations.values()].filter(({ kind }) => kind === 'belongsTo')
  await loadAssociations(
    access,
    part.definition,
    rows,
    owners.map(({ name }) => name),
  )
  if (!part.path) return entries
  if (!isOpen(openFields, definition, listPath(part))) return []
  for (const step of part.via.slice(0, -1)) if (await hasRules(step.target, step)) return []
  const hidden = new Set(await read(access, part.definition, part.via.at(-1)).trashed('with').missing(rows))
  const link = linkOf(part)
  if (link && (await hasRules(link.target))) for (const row of rows) if (!row[link.name]) hidden.add(row)
  return entries.filter((entry) => !rowsOf(entry).some((row) => hidden.has(row)))
}

/** The open fields that an entry has changed. */
function changedFields({ visit, definition: owner }: Exchange, entry: Entry): string[] {
  const { part, before, after, secrets } = entry
  const { definition, fields } = part
  const link = linkOf(part)
  const differs = (name: string): boolean => !isDeepStrictEqual(before?.[name] ?? null, after?.[name] ?? null)
  if (link) return [link.foreignKey].filter(differs)
  const searched = part.path
    ? []
    : [...definition.searchable.values()].filter((name) => definition.hasColumn(name))
  return [...new Set([...fields.keys(), ...searched])].filter(
    (name) =>
      !definition.associations.has(name) &&
      !(definition.generatesKey && definition.key.includes(name)) &&
      name !== definition.options.softDelete &&
      Object.hasOwn({ ...before, ...after }, name) &&
      isOpen(visit.openFields, owner, pathTo(part, name)) &&
      (secrets.includes(name) || differs(name) || differs(translationsName(name))),
  )
}

function changesOf(
  visit: RequestVisit,
  place: Place,
  { part, before, after, secrets }: Entry,
  name: string,
): TimelineChange[] {
  const { attachments, translated, fields } = part.definition
  const label = part.through ? undefined : fieldLabel(visit, place, name)
  const both = (value: (row: Row) => TimelineChange['after']): TimelineChange => ({
    name,
    label,
    before: before && value(before),
    after: after && value(after),
  })
  if (secrets.includes(name) || isPassword(name, fields.get(name))) return [{ name, label }]
  // A replaced file is gone, so only its name is left.
  if (attachments.has(name))
    return [
      both((row) =>
        attachmentsIn(row[name])
          .map((file) => file.name)
          .join(', '),
      ),
    ]
  if (!translated.has(name)) return [both((row) => row)]
  const textsOf = (row: Row | undefined): Texts => (row?.[translationsName(name)] ?? {}) as Texts
  return Object.keys({ ...textsOf(before), ...textsOf(after) })
    .map((tag) => ({ ...both((row) => textsOf(row)[tag] ?? ''), label: `${label} (${tag})` }))
    .filter((change) => change.before !== change.after)
}

function kindOf({ part, before, after }: Entry): TimelineEntry['kind'] {
  if (!before) return part.path ? 'add' : 'create'
  if (!after) return 'remove'
  const [was, is] = [before, after].map((row) => part.definition.isTrashed(row))
  return was === is ? 'update' : is ? 'trash' : 'restore'
}

/** An actor that is a record is named only to those who may see that record. */
async function actorName({ visit, place }: Exchange, { actor }: Entry): Promise<string> {
  if (!actor) return text(visit, place, 'history_nobody')
  const { site, access, openFields } = visit
  const model = site.models.get(actor.resource) as Definition | undefined
  if (!model) return actor.name
  const record = await read(access, model)
    .trashed('with')
    .where(whereParams(model, [actor.key]))
    .first()
  const isNameOpen = model.nameSources().every((name) => isOpen(openFields, model, name))
  if (isNameOpen && (record || (await access.visibleRows(model)).length === 0)) return actor.name
  return `${resourceNames(visit, site.place(model.name, place.context)).singular} #${actor.key}`
}

/** The visible entries of a record, until there are more than `count`. */
async function firstEntries(
  exchange: Exchange,
  batches: AsyncIterable<Entry[]>,
  count: number,
): Promise<Entry[]> {
  const found: Entry[] = []
  for await (const batch of batches) {
    const visible = new Set<Entry>()
    for (const part of new Set(batch.map((entry) => entry.part)))
      for (const entry of await visibleOf(
        exchange,
        part,
        batch.filter((each) => each.part === part),
      ))
        if (kindOf(entry) !== 'update' || changedFields(exchange, entry).length > 0) visible.add(entry)
    found.push(...batch.filter((entry) => visible.has(entry)))
    if (found.length > count) break
  }
  return found
}

/** Undefined for a model without a history. */
export async function timelineOf(exchange: Exchange): Promise<Timeline | undefined> {
  const { definition, request, visit, place } = exchange
  const batches = historyOf(definition)?.entriesOf(request.r.resource)
  if (!batches) return undefined
  const asked = parseSearch({ page: visit.query.history_page }, { searchable: [], perPage }).page
  const found = await firstEntries(exchange, batches, asked * perPage)
  const page = Math.max(1, Math.min(asked, Math.ceil(found.length / perPage)))
  const shown = found.slice((page - 1) * perPage, page * perPage)
  const actors = new Map<string, string>()
  const actorId = ({ actor }: Entry): string => JSON.stringify(actor ?? null)
  for (const entry of shown)
    if (!actors.has(actorId(entry))) actors.set(actorId(entry), await actorName(exchange, entry))

  function describe(entry: Entry): TimelineEntry {
    const { part, time } = entry
    const own = visit.site.place(part.definition.name, place.context)
    const kind = kindOf(entry)
    const list = part.path && fieldLabel(visit, place, listPath(part))
    const name = part.path && !part.through && recordLabel(visit, rowsOf(entry).at(-1) as Row)
    return {
      kind,
      label: text(visit, place, `history_${kind}`),
      subject: [list, name].filter(Boolean).join(' · '),
      actor: actors.get(actorId(entry)) as string,
      time,
      shownTime: formatsOf(visit.language.tag).timestamp(visit.timeZone)(time),
      changes: changedFields(exchange, entry).flatMap((field) => changesOf(visit, own, entry, field)),
    }
  }
  const pathOf = (history_page: number): string => `${currentPathWith(visit, { history_page })}#history`
  return {
    entries: await asView(exchange, timelineOf, () => shown.map(describe)),
    newer: page > 1 ? pathOf(page - 1) : undefined,
    older: found.length > page * perPage ? pathOf(page + 1) : undefined,
  }
}
