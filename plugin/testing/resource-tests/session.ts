import type { FastifyRequest } from 'fastify'
import { allows } from '../../../views-runtime/core/ability.js'
import type { Place } from '../../../views-runtime/core/place.js'
import { allowedAmong } from '../../access/allowed-rows.js'
import type { Definition } from '../../models/definition.js'
import { type RequestVisit, visitOf } from '../../requests/request-visit.js'
import { requestChannel, type Server } from '../../requests/server.js'
import type { Row } from '../../stores/store.js'
import type { Browser } from '../browser/browser.js'
import type { ResourceTestOptions } from './options.js'
import type { Samples } from './samples.js'

/** One user at one place, in one language. */
export interface Session {
  readonly server: Server
  readonly options: ResourceTestOptions
  readonly samples: Samples
  readonly browser: Browser
  readonly user: string
  readonly language: string
  readonly place: Place
  readonly definition: Definition | undefined
  /** That of a request of the user's to the place. It knows their ability and scopes. */
  readonly visit: RequestVisit
  /** The kinds of link that have been followed. */
  readonly followed: Set<string>
}

/** Asks for a page, and gives what the app has worked out for it. */
export async function visitAt(server: Server, browser: Browser, url: string): Promise<RequestVisit> {
  const requests: FastifyRequest[] = []
  const note = (request: unknown): void => void requests.push(request as FastifyRequest)
  requestChannel.subscribe(note)
  await browser.request(url, { follows: false }).finally(() => requestChannel.unsubscribe(note))
  const visit = visitOf(server, requests.find((request) => request.url === url) as FastifyRequest)
  // One that fails allows nothing.
  await visit.loadAbility().catch(() => {})
  return visit
}

/** Whether the ability allows an action: on a record, or else on the resource. */
export async function mayRun(
  { visit, place, definition }: Session,
  action: string,
  record?: Row,
): Promise<boolean> {
  const { ability } = visit
  const target = place.targets.get(action)
  if (!ability || !target) return target !== undefined
  if (!record || !target.routes.some(({ route }) => route.record || route.singular))
    return allows(ability, action, place.resource, place)
  return definition
    ? (await allowedAmong({ ability, definition, place }, action, [record])).length > 0
    : allows(ability, action, record, place)
}
