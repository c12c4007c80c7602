import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { returnPath } from '../../../views-runtime/paths/current-path.js'
import { resourceNames } from '../../../views-runtime/texts/labels.js'
import { humanize } from '../../../views-runtime/words/inflector.js'
import { RouteWriter } from '../../access/route-writer.js'
import { nearestPath } from '../../controllers/next-path.js'
import { messagesOf, redirectWithAlert, sendErrors } from '../../controllers/refusals.js'
import { RecordInUse } from '../../models/errors.js'
import { Refusal } from '../../models/refusal.js'
import type { Cascade } from '../../models/writing/cascade.js'
import { destroyRecord } from '../../models/writing/write.js'
import { isFromBrowser } from '../../pages/negotiation.js'
import type { Exchange } from '../exchange.js'
import { messageAbout, redirectAfterWrite, runAfterCommit } from './after-write.js'
import { wantsJson } from './json.js'
import { renderPage } from './pages.js'

/** By the plural name of their kind, the numbers of other records that a delete takes with it. */
export type Losses = Map<string, number>

/** Adds those of a cascade. Links and nested rows without pages of their own are parts of the record, and do not count. */
export function countLosses(
  { visit, place }: Exchange,
  cascade: Cascade,
  losses: Losses = new Map(),
): Losses {
  const { site } = visit
  for (const { definition, store, rows, action, isCertain, isPart } of cascade) {
    const hasPages = site.routes.some(({ resource }) => resource === definition?.name)
    if (action !== 'destroy' || !isCertain || (isPart && !hasPages)) continue
    const label = definition
      ? resourceNames(visit, site.place(definition.name, place.context)).plural
      : humanize(store.tableName.replace(/^.*\./, ''))
    losses.set(label, (losses.get(label) ?? 0) + rows.length)
  }
  return losses
}

/** Undoes a delete whose losses the person has not seen. */
class Unconfirmed extends Error {
  constructor(readonly losses: Losses) {
    super('The delete has not been confirmed.')
  }
}

/** What a form sends to confirm exactly these. */
const confirmationOf = (losses: Losses): string => [...losses.values()].join()

/** What to tell the user of a delete that the database or the app has refused. Undefined for any other error. */
export async function reasonAgainst(
  exchange: Exchange,
  error: unknown,
): Promise<{ status: number; message: string } | undefined> {
  const { visit } = exchange
  if (error instanceof RecordInUse) {
    const { explanation } = error as { explanation?: string }
    return { status: 409, message: explanation ?? (await messageAbout(exchange, 'flash_in_use')) }
  }
  if (!(error instanceof Refusal)) return undefined
  const [message = error.message] = Object.values(
    messagesOf(visit, error.errorsIn(visit.language.tag)),
  ).flat()
  return { status: error.reason === 'policy' ? 409 : error.statusCode, message }
}

/** A person is asked first where other records would go too. A script is not. */
export async function destroy(exchange: Exchange): Promise<unknown> {
  const { definition, rules, rows, request, visit, parent } = exchange
  const isJson = wantsJson(exchange)
  const isAsked =
    !isJson && (isFromBrowser(visit.request) || submittedValue(request.body, '_method') !== undefined)
  const confirmed = submittedValue(request.body, '_confirmed')
  const back = async (): Promise<string> => returnPath(visit) ?? nearestPath(visit, parent)

  function requireConfirmed(cascade: Cascade): void {
    const losses = countLosses(exchange, cascade)
    if (losses.size > 0 && confirmed !== confirmationOf(losses)) throw new Unconfirmed(losses)
  }

  try {
    const review = isAsked ? requireConfirmed : undefined
    await destroyRecord(new RouteWriter(rows, rules), definition, request.r.resource, review)
  } catch (error) {
    if (error instanceof Unconfirmed) {
      const { losses } = error
      const locals = { losses, confirmation: confirmationOf(losses), back: await back() }
      // Turbo shows the answer to a form only if that is a redirect or an error.
      const isFirst = confirmed === undefined && !('x-turbo-request-id' in request.headers)
      return renderPage(exchange, 'confirm_destroy', locals, undefined, isFirst ? 200 : 409)
    }
    const reason = await reasonAgainst(exchange, error)
    if (!reason) throw error
    if (isJson)
      return sendErrors(visit, reason.status, {
        [error instanceof Refusal ? error.path : '']: [reason.message],
      })
    return redirectWithAlert(visit, await back(), reason.message)
  }
  await runAfterCommit(exchange)
  return isJson ? visit.reply.code(204).send() : redirectAfterWrite(exchange, 'destroy')
}
