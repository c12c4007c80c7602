import type { FastifyRequest } from 'fastify'
import { allows } from '../../../views-runtime/core/ability.js'
import type { Place } from '../../../views-runtime/core/place.js'
import type { ActionRoute } from '../../../views-runtime/core/route.js'
import { allowedAmong } from '../../access/allowed-rows.js'
import type { Definition } from '../../models/definition.js'
import { type RequestVisit, visitOf } from '../../requests/request-visit.js'
import { requestChannel, type Server } from '../../requests/server.js'
import type { Row } from '../../stores/store.js'
import type { Browser, Page } from '../browser/browser.js'
import type { TestBrowser } from '../browser/test-browser.js'
import { expectStatus, Uncovered } from './outcome.js'
import type { Samples } from './samples.js'

export interface ResourceTestOptions {
  /** Who to test as. Each function signs its browser in, or sets its headers. By default there is one, who does neither. */
  readonly users?: Readonly<Record<string, (browser: TestBrowser) => unknown>>
  /** By resource: values in place of the made-up ones, for fields and for further columns. `n` is new each time. */
  readonly values?: Readonly<Record<string, (n: number, user: string) => Readonly<Record<string, unknown>>>>
  /** By resource: saves a new record and gives it. For one without a model. */
  readonly records?: Readonly<Record<string, (user: string) => object | Promise<object>>>
  /** The number of queries so far, where they do not go through models. */
  readonly countQueries?: () => number
  /** What the made-up values follow from. By default 1. */
  readonly seed?: number
}

export interface ResourceTest {
  /** Names the resource, its context, the user, the language and the check. */
  readonly name: string
  /** Why it could not be checked. Pass it to the runner. */
  readonly skip?: string
  /** Throws where the check has failed, and where it was skipped. */
  run(): Promise<void>
}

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

/** The routes whose action the ability allows, at least on some records. */
export async function allowedRoutes(session: Session): Promise<ActionRoute[]> {
  const allowed: ActionRoute[] = []
  for (const [action, { routes }] of session.place.targets)
    if (await mayRun(session, action)) allowed.push(...routes.map(({ route }) => route))
  return allowed
}

/** A hook of the app's may turn a user away, whatever the ability says. */
export async function openPage({ browser, place }: Session, url: string): Promise<Page> {
  const page = await browser.request(url, { follows: false })
  if ([301, 302, 303, 307, 401, 403].includes(page.status))
    throw new Uncovered(`GET ${url} answers ${page.status} for this user. Name one in users who may see it`)
  const advice =
    page.status === 404
      ? `If the action serves only some records, give values.${place.resource} that it accepts.`
      : `Look at the controller and the views of ${place.resource}.`
  expectStatus(page, `GET ${url}`, [200], advice)
  return page
}
