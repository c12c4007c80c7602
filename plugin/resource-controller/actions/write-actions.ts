import type { FastifyReply } from 'fastify'
import { isConflict } from '../../../views-runtime/edits/shown/conflict.js'
import { merged } from '../../../views-runtime/objects.js'
import { returnPath } from '../../../views-runtime/paths/current-path.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { resourceNames } from '../../../views-runtime/texts/resource-names.js'
import { text } from '../../../views-runtime/texts/translate.js'
import type { Definition } from '../../models/definition.js'
import { RecordInUse } from '../../models/errors.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { holds, isStored, newRecord, storedValues } from '../../models/records.js'
import type { Change } from '../../models/saving/change.js'
import { destroyRecord } from '../../models/saving/destroy-record.js'
import { Refusal } from '../../models/saving/refusal.js'
import { saveRecord } from '../../models/saving/save-record.js'
import { returnForm } from '../../requests/return-form.js'
import { encodeUrl } from '../../routing/patterns/percent-encoding.js'
import type { Row } from '../../stores/store.js'
import { authorize, authorizeSaved } from '../authorize.js'
import { checkChoices } from '../choices/check-choices.js'
import { soughtIn } from '../choices/form-choices.js'
import { openOffers } from '../choices/offers.js'
import { asView, type Exchange } from '../exchange.js'
import { permittedInput, sentInput } from '../form-input.js'
import { withAssociations } from '../load-record.js'
import type { Step } from '../options.js'
import { checkReachable } from './check-reachable.js'
import { sendErrors, serialize, wantsJson } from './json.js'
import { confineRows, watchRows } from './nested-rules.js'
import { firstOpenPath, nearestPath } from './next-path.js'
import { openForm, renderForm } from './pages.js'

function message({ visit, place, scope }: Exchange, key: string): string {
  return text(visit, place, key, resourceNames(visit, place, scope.record))
}

async function goOn(exchange: Exchange, reply: FastifyReply, flashKey: string): Promise<FastifyReply> {
  const { options, request } = exchange
  const asked = (options.nextPath && (await options.nextPath(request))) ?? returnPath(exchange.visit)
  const { path, notice } = await asView(exchange, goOn, () => ({
    path: asked ?? firstOpenPath(exchange, flashKey === 'flash_destroy'),
    notice: message(exchange, flashKey),
  }))
  request.r.flash('notice', notice)
  return reply.redirect(encodeUrl(path), 303)
}

/** Sees the valid values before anything is written. Only now is there a record to ask about for `create`. */
async function checkChange(exchange: Exchange, change: Change, set: Row): Promise<void> {
  const { definition, options, request } = exchange
  await checkChoices(change, await openOffers(exchange), set)
  if (isStored(change.record)) return
  const candidate = newRecord(definition, change.values)
  await loadAssociations(definition, [candidate], options.include)
  request.r.resource = candidate
  await authorize(exchange)
}

/** A save that only redirects need not read again the records that it still belongs to. */
function keepOwners(definition: Definition, before: Row, saved: Row): void {
  for (const { kind, name, foreignKey, target } of definition.associations.values()) {
    const isSame =
      kind === 'belongsTo' &&
      target !== definition &&
      storedValues(before)?.[foreignKey] === saved[foreignKey]
    if (isSame && holds(before, name) && !holds(saved, name) && before[foreignKey] === saved[foreignKey])
      saved[name] = before[name]
  }
}

/** `create` and `update`. */
export async function save(exchange: Exchange, reply: FastifyReply): Promise<unknown> {
  const { definition, options, request, scope, place, fixed, visit } = exchange
  const { r } = request
  const isJson = wantsJson(exchange)
  const before = r.resource
  const isNew = !isStored(before)
  const set = merged(options.assign && (await options.assign(request)), fixed)
  const sent = sentInput(exchange)
  const isSearching = !isJson && soughtIn(sent).length > 0
  const [unsettled] = isSearching
    ? await (await openForm(exchange, isNew ? 'new' : 'edit')).choices.settleSearches(sent)
    : []
  const { record, errors } = await saveRecord(definition, before, await permittedInput(exchange, sent), {
    locale: r.locale,
    set,
    timeZone: visit.timeZone,
    keepsUploads: !isJson,
    sight: visit.sight,
    ...(visit.access.isStrict && {
      adapt: (change: Change) => confineRows(visit, change),
      watch: watchRows(visit),
    }),
    check(change) {
      if (unsettled) throw new Refusal(unsettled.path, 'choose_match')
      return checkChange(exchange, change, set)
    },
    async verify(saved) {
      await checkReachable(exchange, before, saved)
      if (visit.access.isStrict) await authorizeSaved(exchange, saved)
      if (!options.afterSave) return
      r.resource = await withAssociations(exchange, saved)
      await (options.afterSave as Step<Row, unknown>)(request)
    },
  })
  if (
    !errors &&
    !isJson &&
    !(options.afterSave || options.afterCommit || options.nextPath || options.include)
  )
    keepOwners(definition, before, record)
  r.resource = await withAssociations(exchange, record)

  if (errors) {
    const status = isConflict(Object.values(errors)) ? 409 : 422
    if (isJson) return sendErrors(exchange, status, errors)
    const page = visit.query._stay !== undefined && returnPath(visit)
    const form = { path: request.url.split('?', 1)[0] as string, body: request.body, errors, isShown: false }
    return page && (await returnForm(reply, page, form, status))
      ? reply
      : renderForm(exchange, isNew ? 'new' : 'edit', status)
  }
  if (options.afterCommit) await options.afterCommit(request)
  if (!isJson) return await goOn(exchange, reply, isNew ? 'flash_create' : 'flash_update')
  const location = isNew && (await asView(exchange, openPath, () => openPath(scope, place, 'show')))
  if (location) reply.header('location', location)
  return reply.code(isNew ? 201 : 200).send(await serialize(exchange, record))
}

export async function destroy(exchange: Exchange, reply: FastifyReply): Promise<unknown> {
  const { definition, options, request } = exchange
  const isJson = wantsJson(exchange)
  try {
    await destroyRecord(definition, request.r.resource)
  } catch (error) {
    if (!(error instanceof RecordInUse)) throw error
    const reason =
      (error as { explanation?: string }).explanation ??
      (await asView(exchange, message, () => message(exchange, 'flash_in_use')))
    if (isJson) return sendErrors(exchange, 409, { '': [reason] })
    request.r.flash('alert', reason)
    return reply.redirect(returnPath(exchange.visit) ?? (await nearestPath(exchange)), 303)
  }
  await options.afterCommit?.(request)
  return isJson ? reply.code(204).send() : goOn(exchange, reply, 'flash_destroy')
}
