import { refreshedBy } from '../../../views-runtime/edits/refresh.js'
import { isConflict } from '../../../views-runtime/edits/shown.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { toParam } from '../../../views-runtime/paths/params.js'
import { keyParam } from '../../../views-runtime/records/key.js'
import { camelize } from '../../../views-runtime/words/inflector.js'
import { forbidden } from '../../access/route-access.js'
import { RouteWriter } from '../../access/route-writer.js'
import { sendErrors, showErrorsOn, stayPath } from '../../controllers/refusals.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { isStored, newRecord, withErrors } from '../../models/records.js'
import { Refusal } from '../../models/refusal.js'
import { system } from '../../models/viewer.js'
import type { Change } from '../../models/writing/change.js'
import { type SaveSteps, saveRecord } from '../../models/writing/save-record.js'
import { routerSettings } from '../../routing/serving/route-finder.js'
import type { Row } from '../../stores/store.js'
import { checkChoices, typedSearchesIn } from '../choices/form-choices.js'
import { isBrowsing } from '../choices/link-pages.js'
import { asView, type Exchange } from '../exchange.js'
import { requireWritableKey, sentInput } from '../form-input.js'
import { maxLinksOf, withAssociations } from '../load-record.js'
import { messageAbout, nextPage, redirectToNext, runAfterCommit } from './after-write.js'
import { serialize, wantsJson } from './json.js'
import { openForm, renderForm } from './pages.js'
import { saveOnce } from './repeated-forms.js'

interface Saved {
  readonly record: Row
  readonly outcome: 'create' | 'update' | 'unchanged'
}

/** `create` and `update`. */
export async function save(exchange: Exchange): Promise<unknown> {
  const { scope, place, visit } = exchange
  if (!wantsJson(exchange)) {
    const next = await saveOnce(exchange, async () => {
      const saved = await saveOrRefuse(exchange)
      if (!saved) return undefined
      const notice = await messageAbout(exchange, `flash_${saved.outcome}`)
      const next = await nextPage(exchange, { notice, isNew: saved.outcome === 'create' })
      return { record: saved.record, next }
    })
    return next && redirectToNext(exchange, next)
  }
  const saved = await saveOrRefuse(exchange)
  if (!saved) return undefined
  const isNew = saved.outcome === 'create'
  const location = isNew && (await asView(exchange, openPath, () => openPath(scope, place, 'show')))
  if (location) visit.reply.header('location', location)
  return visit.reply.code(isNew ? 201 : 200).send(await serialize(exchange, saved.record))
}

/** Gives nothing where it has answered with errors. */
async function saveOrRefuse(exchange: Exchange): Promise<Saved | undefined> {
  const { definition, options, request, rows, rules, visit } = exchange
  const { r } = request
  const isJson = wantsJson(exchange)
  const before = r.resource
  const isNew = !isStored(before)
  const page = isNew ? 'new' : 'edit'
  const sent = sentInput(exchange)
  const isSearching = !isJson && typedSearchesIn(sent).length > 0
  if (isSearching) await (await openForm(exchange, page)).choices.settleSearches(sent)
  const turnsPage = !isJson && (isBrowsing(sent) || refreshedBy(sent) !== undefined)
  let isEdited = true
  let isWritten = true

  const { record, errors, refusal } = await saveUnderRules(exchange, new RouteWriter(rows, rules), sent, {
    keepsUploads: !isJson,
    maxLinks: maxLinksOf(exchange),
    check(change) {
      // The save is begun and refused, so that the form keeps its uploads.
      if (turnsPage) throw new Refusal('', 'refused')
      isEdited = !change.edit?.isEmpty
    },
    async verify(_, isChanged) {
      isWritten = isChanged
    },
  })
  r.resource = await withAssociations(exchange, turnsPage ? withErrors(definition, before, {}) : record)
  if (turnsPage) {
    await renderForm(exchange, page)
    return undefined
  }

  if (errors) {
    const status = isConflict(Object.values(errors)) ? 409 : (refusal?.statusCode ?? 422)
    const origin = stayPath(visit)
    if (isJson) sendErrors(visit, status, errors)
    else if (!origin || !(await showErrorsOn(visit, origin, status, errors)))
      await renderForm(exchange, page, status)
    return undefined
  }
  visit.screening.admit(record)
  await runAfterCommit(exchange)
  // The app's steps may store an edited field that is no column.
  const isChanged = isWritten || (isEdited && (options.afterSave ?? options.afterCommit) !== undefined)
  return { record, outcome: isNew ? 'create' : isChanged ? 'update' : 'unchanged' }
}

/** Saves some input to `r.resource`, under all the rules and steps of its controller. */
export async function saveUnderRules(
  exchange: Exchange,
  writer: RouteWriter,
  sent: Row,
  own: Pick<SaveSteps, 'keepsUploads' | 'maxLinks' | 'isDryRun' | 'isBare' | 'check' | 'verify'>,
): ReturnType<typeof saveRecord> {
  const { definition, options, request, fixed, visit } = exchange
  const { r } = request
  const before = r.resource
  return saveRecord(writer, definition, before, sent, {
    ...own,
    locale: r.locale,
    timeZone: visit.timeZone,
    set: { ...(await options.assign?.(request)), ...fixed },
    async check(change) {
      await own.check?.(change)
      requireWritableKey(change, sent, await writer.writableFields(before))
      await checkChoices(exchange, change)
      if (!isStored(before)) await authorizeNew(exchange, writer.action, change)
    },
    async verify(saved, isChanged) {
      await own.verify?.(saved, isChanged)
      await checkReachable(exchange, before, saved)
    },
    afterSave:
      options.afterSave &&
      (async (saved) => {
        r.resource = await withAssociations(exchange, saved)
        await options.afterSave?.(request)
      }),
  })
}

/** Asks the ability about a new record's valid values, so that a forbidden one reaches neither `beforeSave` nor a constraint. */
async function authorizeNew(
  { definition, options, request, rows, visit }: Exchange,
  action: string,
  change: Change,
): Promise<void> {
  const candidate = newRecord(definition, change.values)
  await loadAssociations(system, definition, [candidate], options.include)
  request.r.resource = candidate
  if (!(await rows.allows(action, candidate))) throw forbidden(visit)
}

/** Refuses a save after which no URL would lead to the record. */
async function checkReachable(exchange: Exchange, before: Row, saved: Row): Promise<void> {
  const { route, rows, parent } = exchange
  checkRouteParam(exchange, before, saved)
  const isOnlyChild = route.singular && parent !== undefined && !isStored(before)
  if (isOnlyChild && (await rows.inScope.count()) > 1) throw new Refusal('', 'duplicate')
}

/** With `param: 'slug'`, one empty or impossible slug would break every page that links to its record. */
function checkRouteParam({ definition, request, place }: Exchange, before: Row, saved: Row): void {
  const route = (place.targets.get('show') ?? place.targets.get('update'))?.routes[0]?.route
  if (!route?.record) return
  const { param, field } = route.record
  const value = toParam(saved, field) ?? ''
  if (isStored(before) && value === (toParam(before, field) ?? '')) return

  const params: Readonly<Record<string, string | undefined>> = { ...request.params, [param]: value }
  if (route.requiredParams.some((name) => params[name] === undefined)) return
  const values = route.params.map((name) => (route.requiredParams.includes(name) ? params[name] : undefined))
  const isEmpty = field === 'id' && value === keyParam([''])
  if (!isEmpty && value.length <= routerSettings(request.server).maxParamLength && route.fits(values)) return
  const name = (field === 'id' ? definition.key : [field, camelize(field)]).findLast((each) =>
    definition.fields.has(each),
  )
  throw name === undefined
    ? new Refusal('', 'refused')
    : new Refusal(name, value && !isEmpty ? 'invalid' : 'required')
}
