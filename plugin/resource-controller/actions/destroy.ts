import type { FlashLink } from '../../../views-runtime/core/scope.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { returnPath } from '../../../views-runtime/paths/current-path.js'
import { countLabel } from '../../../views-runtime/texts/labels.js'
import { text } from '../../../views-runtime/texts/translate.js'
import { RouteWriter } from '../../access/route-writer.js'
import { nearestPath } from '../../controllers/next-path.js'
import { messagesOf, redirectWithAlert, sendErrors } from '../../controllers/refusals.js'
import { RecordInUse } from '../../models/errors.js'
import { nameOf } from '../../models/foreign-keys.js'
import { Refusal } from '../../models/refusal.js'
import type { Cascade } from '../../models/writing/cascade.js'
import { destroyRecord } from '../../models/writing/write.js'
import { isFromBrowser } from '../../pages/negotiation.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'
import { messageAbout, redirectAfterWrite, runAfterCommit } from './after-write.js'
import { wantsJson } from './json.js'
import { hasPages, obstaclesTo } from './obstacles.js'
import { renderPage } from './pages.js'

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

/** Undoes a delete whose losses the person has not seen. */
class Unconfirmed extends Error {
  constructor(readonly losses: Losses) {
    super('The delete has not been confirmed.')
  }
}

/** What a form sends to confirm exactly these. */
const confirmationOf = (losses: Losses): string => [...losses.values()].join()

/** Why the database or the app has refused to act on a record. */
export interface Reason {
  readonly status: number
  /** Undefined where other records are in the way. */
  readonly message?: string
  readonly obstacles?: readonly FlashLink[]
}

/** Undefined for an error that is no refusal. */
export async function reasonAgainst(
  exchange: Exchange,
  record: Row,
  error: unknown,
): Promise<Reason | undefined> {
  const { visit } = exchange
  if (error instanceof RecordInUse) {
    const { explanation } = error as { explanation?: string }
    return explanation
      ? { status: 409, message: explanation }
      : { status: 409, obstacles: await obstaclesTo(exchange, record) }
  }
  if (!(error instanceof Refusal)) return undefined
  const [message] = Object.values(messagesOf(visit, error.errorsIn(visit.language.tag))).flat()
  return { status: error.reason === 'policy' ? 409 : error.statusCode, message }
}

async function inUseMessage(exchange: Exchange, obstacles: readonly FlashLink[] = []): Promise<string> {
  const { visit, place } = exchange
  const records = obstacles.map(({ label }) => label).join(', ')
  const advice = records && text(visit, place, 'destroy_first', { records })
  return `${await messageAbout(exchange, 'flash_in_use')} ${advice}`.trim()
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
      const locals = {
        losses: lossLabels(exchange, losses),
        confirmation: confirmationOf(losses),
        back: await back(),
      }
      // Turbo shows the answer to a form only if that is a redirect or an error.
      const isFirst = confirmed === undefined && !('x-turbo-request-id' in request.headers)
      return renderPage(exchange, 'confirm_destroy', locals, undefined, isFirst ? 200 : 409)
    }
    const reason = await reasonAgainst(exchange, request.r.resource, error)
    if (!reason) throw error
    const { status, obstacles, message = await inUseMessage(exchange, obstacles) } = reason
    if (isJson) return sendErrors(visit, status, { [error instanceof Refusal ? error.path : '']: [message] })
    return redirectWithAlert(visit, await back(), message, obstacles)
  }
  await runAfterCommit(exchange)
  return isJson ? visit.reply.code(204).send() : redirectAfterWrite(exchange, 'destroy')
}
