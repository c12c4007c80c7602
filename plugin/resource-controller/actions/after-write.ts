import type { FastifyReply } from 'fastify'
import type { FlashLink } from '../../../views-runtime/core/scope.js'
import { returnPath } from '../../../views-runtime/paths/current-path.js'
import { resourceNames } from '../../../views-runtime/texts/labels.js'
import { text } from '../../../views-runtime/texts/translate.js'
import { nearestPath } from '../../controllers/next-path.js'
import { currentHookContext } from '../../models/writing/hooks.js'
import { encodeUrl } from '../../routing/patterns/percent-encoding.js'
import { asView, type Exchange } from '../exchange.js'
import { turnedToRecord } from '../related-rows.js'

// What follows a save or a delete.

/** A text that may name `r.resource`. */
export function messageAbout(exchange: Exchange, key: string): Promise<string> {
  const { visit, place, scope } = exchange
  return asView(exchange, messageAbout, () =>
    text(visit, place, key, resourceNames(visit, place, scope.record)),
  )
}

/** The write stands whatever this step does, so its failure is only logged. */
export async function runAfterCommit({ options, request }: Exchange): Promise<void> {
  try {
    await options.afterCommit?.(request)
  } catch (error) {
    currentHookContext().logError(error)
  }
}

/** Where a browser goes after a write, and what it is told there. */
export interface NextPage {
  readonly path: string
  readonly notice: string
  /** They follow the notice. */
  readonly links?: readonly FlashLink[]
}

interface Outcome extends Omit<NextPage, 'path'> {
  readonly isNew?: boolean
  readonly isGone?: boolean
}

/** The page that the user came from, or else the nearest one. `isGone` says that the record no longer has one. */
export async function backPath({ visit, parent }: Exchange, isGone?: boolean): Promise<string> {
  return returnPath(visit) ?? nearestPath(visit, parent, isGone)
}

export async function nextPage(
  exchange: Exchange,
  { notice, links, isNew, isGone }: Outcome,
): Promise<NextPage> {
  const { options, request } = exchange
  async function defaultPath(): Promise<string> {
    const back = await backPath(exchange, isGone)
    return isNew ? turnedToRecord(exchange, back, request.r.resource) : back
  }
  const path = (await options.nextPath?.(request)) ?? (await defaultPath())
  return { path, notice, links }
}

export function redirectToNext({ visit }: Exchange, { path, notice, links }: NextPage): FastifyReply {
  visit.addFlash({ kind: 'notice', text: notice }, links)
  return visit.reply.redirect(encodeUrl(path), 303)
}

export async function redirectAfterWrite(exchange: Exchange, outcome: Outcome): Promise<FastifyReply> {
  return redirectToNext(exchange, await nextPage(exchange, outcome))
}
