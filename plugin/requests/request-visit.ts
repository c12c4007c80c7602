import { inspect } from 'node:util'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { type Ability, checkedAbility } from '../../views-runtime/core/ability.js'
import { type ActionRoute, leadsToAction } from '../../views-runtime/core/route.js'
import type { Flash, FlashLink, RenderingSite, ReturnedForm, Visit } from '../../views-runtime/core/scope.js'
import { requestScope, type Scope } from '../../views-runtime/core/scope.js'
import { isTimeZone } from '../../views-runtime/fields/values/dates.js'
import type { Handle } from '../../views-runtime/handle/handle.js'
import type { Language } from '../../views-runtime/languages/catalog.js'
import type { Figure, FigureQuery } from '../../views-runtime/search/figure.js'
import { Access } from '../access/access.js'
import { openFieldsOf } from '../access/fields.js'
import { holdsRecords, Screening } from '../access/screening.js'
import { loadedInTurn } from '../models/preloading/preloaded.js'
import { currentHookContext } from '../models/writing/hooks.js'
import { matchedRoute } from '../routing/mount-routes.js'
import { EarlyReplyError, InvalidTimeZoneError } from './errors.js'
import { FlashCookie } from './flash-cookie.js'
import { stampIn, writeStamp } from './form-stamp.js'
import { publicOrigin } from './hosts.js'
import { keptFormFor } from './kept-forms.js'
import type { LanguageChoice } from './languages.js'
import { returnedFormOf } from './return-form.js'
import type { AssetPath, Server } from './server.js'

export const visitKey: unique symbol = Symbol('magic-resource.visit')
export const replyKey: unique symbol = Symbol('magic-resource.reply')

export type VisitedRequest = FastifyRequest & { [visitKey]?: RequestVisit; [replyKey]?: FastifyReply }

const nothingAllowed: Ability = { can: () => false }
const nothingShared: Visit['shared'] = Object.freeze({})

/** A request's visit. It is made when it is first needed, which may be before the route is known. */
export function visitOf(server: Server, request: VisitedRequest, reply?: FastifyReply): RequestVisit {
  request[replyKey] ??= reply
  request[visitKey] ??= new RequestVisit(server, request)
  request[visitKey].noteRoute()
  return request[visitKey]
}

/** One request, as the plugin knows it. Most of it is worked out on first use. */
export class RequestVisit implements Visit {
  readonly server: Server
  readonly site: RenderingSite
  readonly request: VisitedRequest
  readonly scope: Scope = requestScope(this)
  readonly access: Access
  readonly screening: Screening
  title: string | undefined
  needsScript = false
  needsVerbForm = false
  contents: Visit['contents']
  contexts: Visit['contexts']
  readonly idCounter: Visit['idCounter'] = ['P0', 0]
  ids: Visit['ids']
  shared: Visit['shared'] = nothingShared
  openFields: Visit['openFields']
  /** Whether a resource controller has let the request through, or else `admitRoute` has. */
  admittedBy: 'controller' | 'gate' | undefined
  /** `request.r` */
  handle: Handle | undefined
  /** Whether an answer is on its way. */
  isAnswered = false
  /** Settles when a page, or the error in its place, has been handed to Fastify. */
  sending: Promise<void> | undefined

  #choice: LanguageChoice | undefined
  #ability: Ability | undefined
  #timeZone: string | undefined
  #hasPlace = false
  #hasFields = false
  #hasShared = false
  #flashes: FlashCookie | undefined
  #csrfToken: string | undefined
  #actor: unknown
  #keptForm: ReturnedForm | undefined
  #warnings: Set<string> | undefined

  constructor(server: Server, request: VisitedRequest) {
    this.server = server
    this.site = server.app.site
    this.request = request
    this.access = new Access(this, request)
    this.screening = new Screening(this.access)
  }

  get route(): ActionRoute | undefined {
    const route = matchedRoute(this.request)
    return route && leadsToAction(route) ? route : undefined
  }

  noteRoute(): void {
    const { route } = this
    if (this.#hasPlace || route === undefined) return
    this.#hasPlace = true
    this.scope.place = this.site.place(route.resource, route.context)
    this.#choice = undefined
  }

  get reply(): FastifyReply {
    const reply = this.request[replyKey]
    if (reply === undefined) throw new EarlyReplyError()
    return reply
  }

  /** Fastify's `reply.sent` stays false while an async `onSend` hook runs, so `send` itself is watched. */
  watchReply(): void {
    const { reply } = this
    const { send } = reply
    reply.send = (payload) => {
      this.isAnswered = true
      return send.call(reply, payload)
    }
  }

  get hasReplied(): boolean {
    return this.isAnswered || this.reply.sent
  }

  get method(): string {
    return this.request.method
  }

  get params(): Visit['params'] {
    return (this.request.params ?? {}) as Visit['params']
  }

  get query(): Visit['query'] {
    return (this.request.query ?? {}) as Visit['query']
  }

  get body(): unknown {
    return this.request.body
  }

  get origin(): string {
    const origin = `${this.request.protocol}://${this.request.host}`
    return URL.parse(origin)?.origin ?? origin
  }

  get publicOrigin(): string {
    return publicOrigin(this.request, this.server.app.options)
  }

  get language(): Language {
    this.#choice ??= this.server.chooseLanguage(this.request)
    return this.#choice.language
  }

  get timeZone(): string {
    if (this.#timeZone !== undefined) return this.#timeZone
    const { timeZone } = this.server.app.options
    const chosen = (typeof timeZone === 'function' ? timeZone(this.request) : timeZone) || 'UTC'
    if (!isTimeZone(chosen)) throw new InvalidTimeZoneError(inspect(chosen))
    this.#timeZone = chosen
    return chosen
  }

  get returnedForm(): ReturnedForm | undefined {
    return returnedFormOf(this.request) ?? this.#keptForm
  }

  get isLanguageNegotiated(): boolean {
    return this.#choice?.isNegotiated ?? false
  }

  get ability(): Ability | undefined {
    const { authorize } = this.server.app.options
    if (authorize) this.#ability ??= checkedAbility(authorize(this.request), this.site)
    return this.#ability
  }

  get needsAbility(): boolean {
    return this.#ability === undefined && this.server.app.options.authorize !== undefined
  }

  /** Awaits the `authorize` option. Where that fails, the error page shows no link that needs permission. */
  async loadAbility(): Promise<void> {
    if (!this.needsAbility) return
    this.#ability = nothingAllowed
    this.#ability = checkedAbility(await this.server.app.options.authorize?.(this.request), this.site)
  }

  async loadOpenFields(): Promise<void> {
    if (this.#hasFields) return
    this.openFields = await openFieldsOf(this.access)
    this.#hasFields = true
  }

  /**
   * Awaits all that views read of the app's options and steps, and screens the records that they get: those of `scope`,
   * and those in `given`, which it gives back. A `shared` that has failed is not asked again.
   */
  async prepareViews<T>(scope: Scope, given: T): Promise<T> {
    const { shared } = this.server.app.options
    await this.loadAbility()
    await this.loadOpenFields()
    await this.#loadActor()
    if (shared && !this.#hasShared) {
      this.#hasShared = true
      this.shared = await this.screening.forView(await shared(this.request))
    }
    if (!this.access.hidesRows) return given
    const { record, collection } = scope
    const records = collection && [...collection]
    const screened = await this.screening.forView({ record, records, given }, record)
    scope.record = screened.record
    if (screened.records !== records) scope.collection = screened.records
    return screened.given
  }

  /** A page does not fail with the option `actor`. Its forms then belong to nobody. */
  async #loadActor(): Promise<void> {
    if (!this.server.app.options.actor) return
    this.#actor = await currentHookContext()
      .actor()
      .catch(() => undefined)
    this.#keptForm ??= keptFormFor(this.request, this.#actor, this.language.tag)
  }

  /** What a client may get of a value that is about to be sent as JSON. */
  async screenJson(payload: unknown): Promise<unknown> {
    if (!holdsRecords(payload)) return payload
    await this.loadAbility()
    await this.loadOpenFields()
    return this.screening.forJson(payload)
  }

  /** Gives the function that takes back what views have done to the visit since. */
  checkpoint(): () => void {
    const { title, needsScript, needsVerbForm, contexts, idCounter } = this
    const copied = (contents: Visit['contents']): Visit['contents'] =>
      contents && new Map(Array.from(contents, ([owner, stored]) => [owner, new Map(stored)]))
    const [contents, ids, nextId] = [copied(this.contents), this.ids && new Map(this.ids), idCounter[1]]
    const added = this.#flashes?.added ?? 0
    return () => {
      Object.assign(this, {
        title,
        needsScript,
        needsVerbForm,
        contexts,
        contents: copied(contents),
        ids: ids && new Map(ids),
      })
      idCounter[1] = nextId
      this.#flashes?.keepAdded(added)
    }
  }

  csrfToken(): string | undefined {
    this.#csrfToken ??= (this.reply as { generateCsrf?(): string }).generateCsrf?.()
    return this.#csrfToken
  }

  formStamp(): string {
    const { method, url, body } = this.request
    return writeStamp(this.#actor, method === 'GET' ? url : stampIn(body)?.page)
  }

  assetPath(name: Parameters<AssetPath>[0]): string {
    return this.server.assetPath(name, this.params)
  }

  figure(query: FigureQuery): Figure | undefined {
    // A view that reads the clock asks about another time in each of its runs.
    const key = inspect(query, { depth: null }).replace(/T\d\d:[\d:.]+|\d{10,}/g, '')
    return loadedInTurn(key, () => this.server.loadFigure(this, query))
  }

  addFlash(flash: Flash, links?: readonly FlashLink[]): void {
    this.#flashes ??= new FlashCookie(this.reply)
    this.#flashes.add(flash, links)
  }

  readFlashes(): readonly Flash[] {
    this.#flashes ??= new FlashCookie(this.reply)
    return this.#flashes.take()
  }

  warn(message: string): void {
    this.#warnings ??= new Set()
    if (!this.#warnings.has(message)) this.request.log.warn(message)
    this.#warnings.add(message)
  }
}
