import type { FastifyReply } from 'fastify'
import { Fragment, h, type VNode } from 'preact'
import type { Place } from '../../views-runtime/core/place.js'
import type { Locals } from '../../views-runtime/core/registry.js'
import { enterScope, type Scope } from '../../views-runtime/core/scope.js'
import type { ClassicTemplate, View } from '../../views-runtime/core/view.js'
import { finishHtml, isDocument } from '../../views-runtime/rendering/elements.js'
import { findLayout, findPage } from '../../views-runtime/rendering/find-view.js'
import { markup } from '../../views-runtime/rendering/html.js'
import { renderHtml, renderView, viewProps } from '../../views-runtime/rendering/render-view.js'
import type { PageOptions } from '../app/define-controller.js'
import { readingFrom } from '../models/preloading/preloaded.js'
import { withPreloading } from '../requests/preload.js'
import type { RequestVisit } from '../requests/request-visit.js'
import type { Row } from '../stores/store.js'
import { NotAcceptableError } from './errors.js'
import { addVary, formatOf, otherThanHtml } from './negotiation.js'

type PageView = View | ClassicTemplate

/** Sends a page in its layout. A fault in either goes to the error handler, and nothing of the page is sent. */
export function sendPage(
  visit: RequestVisit,
  subject: Scope,
  place: Place,
  name: string,
  options: PageOptions,
): FastifyReply {
  const { reply, site } = visit
  requireHtml(visit)
  const page = findPage(site.views, place, name)
  const layout = options.layout === false ? undefined : findLayout(site.views, place.context, options.layout)

  const html = renderDocument(visit, enterScope(subject, place), page, layout, options.locals)
  return sendWhenRendered(visit, html, () => {
    if (options.status !== undefined) reply.code(options.status)
    // A page uses up the flashes even where it shows none, or they would turn up on some later one.
    visit.readFlashes()
  })
}

function sendWhenRendered(
  visit: RequestVisit,
  rendering: Promise<string>,
  beforeSending?: () => void,
): FastifyReply {
  const { reply } = visit
  visit.isAnswered = true
  visit.sending = rendering
    .then((html) => {
      beforeSending?.()
      sendHtml(visit, html)
    })
    .catch((error: unknown) => void reply.send(error instanceof Error ? error : new Error(String(error))))
  return reply
}

export function sendFragment(visit: RequestVisit, given: VNode | VNode[]): FastifyReply {
  requireHtml(visit)
  const { scope } = visit
  async function rendering(): Promise<string> {
    const jsx = await visit.prepareViews(scope, given)
    const render = (): string => finishHtml(visit, renderHtml(h(Fragment, null, jsx) as VNode, scope))
    const roots = { resource: scope.record, resources: scope.collection, shared: visit.shared, jsx }
    return withPreloading(visit, sendFragment, roots, (preloaded) => readingFrom(preloaded, render))
  }
  return sendWhenRendered(visit, rendering())
}

/** The page is rendered before its layout, so that it can set the title and store content. */
export async function renderDocument(
  visit: RequestVisit,
  scope: Scope,
  page: PageView,
  layout: PageView | undefined,
  unscreened: Locals | undefined,
): Promise<string> {
  const given = await visit.prepareViews(scope, unscreened)
  const freshLocals = replayable(given)
  const roots = { resource: scope.record, resources: scope.collection, shared: visit.shared, ...given }

  return withPreloading(visit, page, roots, async (preloaded) => {
    function render(view: PageView, props: Locals | undefined): string | Promise<string> {
      if (typeof view === 'function')
        return readingFrom(preloaded, () => renderHtml(renderView(scope, view, props), scope))
      const needsLayout = view === page && lacksLayout(scope, layout)
      if (preloaded) preloaded.lent ??= []
      return readingFrom(preloaded, () =>
        visit.server.renderTemplate(visit.reply, view, viewProps(scope, props), needsLayout),
      )
    }
    const locals = freshLocals()
    const body = await render(page, locals)
    if (layout === undefined || isDocument(body)) return finishHtml(visit, body)
    const content = typeof layout === 'function' ? { children: markup(body) } : { body }
    return finishHtml(visit, await render(layout, { ...locals, ...content }))
  })
}

/** Whether a page would get the built-in layout, or none, only because the app has none in its views. */
function lacksLayout({ visit, place }: Scope, layout: PageView | undefined): boolean {
  const { views, defaultContext } = visit.site
  const isOwn = layout !== undefined && [...views.own.values()].includes(layout)
  return !isOwn && layout === findLayout(views, place?.context ?? defaultContext)
}

export function sendHtml({ reply, isLanguageNegotiated }: RequestVisit, html: string): FastifyReply {
  if (isLanguageNegotiated) addVary(reply, 'Accept-Language')
  if (!reply.hasHeader('content-type')) reply.type('text/html; charset=utf-8')
  return reply.send(html)
}

/** An action that has set a content type of its own, as for a feed, knows what it serves. */
function requireHtml({ request, reply }: RequestVisit): void {
  if (reply.hasHeader('content-type')) return
  if (formatOf(request) === undefined) addVary(reply, 'Accept')
  const wanted = otherThanHtml(request)
  if (wanted !== undefined) throw new NotAcceptableError(wanted)
}

const iteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

function replay(source: Iterator<unknown>): () => Iterator<unknown> {
  const items: unknown[] = []
  return function* again() {
    for (let index = 0; ; index++) {
      if (index === items.length) {
        const next = source.next()
        if (next.done) return
        items.push(next.value)
      }
      yield items[index]
    }
  }
}

/** Gives the locals for each run of a view. An iterator among them starts from its beginning every time. */
function replayable(locals: Readonly<Row> | undefined): () => Readonly<Row> | undefined {
  const replays = Object.keys(locals ?? {})
    .filter((name) => Object.prototype.isPrototypeOf.call(iteratorPrototype, locals?.[name] as object))
    .map((name) => [name, replay(locals?.[name] as Iterator<unknown>)] as const)
  if (replays.length === 0) return () => locals
  return () => ({ ...locals, ...Object.fromEntries(replays.map(([name, again]) => [name, again()])) })
}

/**
 * Keeps an answer out of caches, the browser's Back button included, and a page out of other sites' frames. Any hook
 * or action can make an answer depend on who asks, so all count as private. A header that the app has set stays.
 */
export function setDefaultHeaders(reply: FastifyReply): void {
  if (!reply.hasHeader('cache-control')) reply.header('cache-control', 'no-store')
  const isPage = /^text\/html/i.test(String(reply.getHeader('content-type')))
  if (!isPage || reply.hasHeader('x-frame-options')) return
  if (!/frame-ancestors/i.test(String(reply.getHeader('content-security-policy'))))
    reply.header('x-frame-options', 'SAMEORIGIN')
}
