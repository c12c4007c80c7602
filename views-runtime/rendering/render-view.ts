import { type ComponentChildren, Fragment, h, type VNode } from 'preact'
import { jsx } from 'preact/jsx-runtime'
import { NoCollectionError, ReservedLocalError } from '../core/errors.js'
import type { Place } from '../core/place.js'
import type { Locals } from '../core/registry.js'
import type { Visit } from '../core/scope.js'
import { enterScope, otherScope, type Scope } from '../core/scope.js'
import type { RenderedView, View } from '../core/view.js'
import { type Pattern, parsePattern, resolvePattern } from '../patterns/patterns.js'
import { modelOf } from '../records/model.js'
import { firstOf } from '../records/subject.js'
import { type Provider, provideScope, renderTree, useContexts } from './current-scope.js'
import { findPartial, firstView, slotNames } from './find-view.js'
import { prerendered } from './renderer.js'

interface ScopedViewProps {
  readonly scope: Scope
  readonly view: View
  readonly locals: Locals | undefined
  readonly index: number | undefined
}

/** What a view gets: `{ r, resource, resources, ...locals }`. */
export function viewProps(scope: Scope, locals: Locals | undefined, index?: number): Locals {
  const { record: resource, collection: resources } = scope
  const r = scope.visit.site.viewHandle(scope)
  const props = index === undefined ? { r, resource, resources } : { r, resource, resources, index }
  if (locals === undefined) return props
  if ((locals.resource ?? resource) !== resource) throw new ReservedLocalError('resource')
  if ((locals.resources ?? resources) !== resources) throw new ReservedLocalError('resources')
  return Object.assign(props, locals, { resource, resources })
}

export function renderView(scope: Scope, view: View, locals: Locals | undefined, index?: number): VNode {
  return jsx(ScopedView, { scope, view, locals, index }) as VNode
}

export function renderPartial(scope: Scope, source: string, locals: Locals | undefined): VNode {
  const pattern = parsePattern(source, 'view')
  const place = resolvePattern(scope, pattern)
  return renderView(enterScope(scope, place), partialAt(scope, place, pattern), locals)
}

/** A partial, if there is one. */
export function renderSlot(scope: Scope, slot: string, locals: Locals): VNode | undefined {
  const view = firstView(scope.visit.site.views, slotNames(scope.place, slot))
  return typeof view === 'function' ? renderView(scope, view, locals) : undefined
}

/** The partial once for each item of the scope's collection. Undefined where it has none. */
export function renderItems(scope: Scope, source: string, locals: Locals | undefined): VNode | undefined {
  const pattern = parsePattern(source, 'view')
  let place = resolvePattern(scope, pattern)
  if (scope.collection === undefined) throw new NoCollectionError(source)

  // An empty array in `of=` could be of any resource, so the partial is required only if the resource is known.
  const isPlaceKnown = scope.place !== undefined || pattern.resource !== undefined
  let view = isPlaceKnown ? partialAt(scope, place, pattern) : undefined
  let { names } = scope
  const rows: VNode[] = []
  for (const item of scope.collection) {
    const itemNames = scope.place === undefined ? scope.visit.site.namesOf(item) : names
    if (item === null || item === undefined || itemNames !== names) {
      names = itemNames
      place = resolvePattern(otherScope(scope, item), pattern)
      view = undefined
    }
    view ??= partialAt(scope, place, pattern)
    rows.push(renderView(enterScope(scope, place, item), view, locals, rows.length))
  }
  return rows.length === 0 ? undefined : h(Fragment, null, rows)
}

/** The partial once, for a new record of the subject's kind. */
export function renderNewRecord(scope: Scope, source: string, locals: Locals | undefined): VNode {
  const pattern = parsePattern(source, 'view')
  const place = resolvePattern(scope, pattern)
  return renderView(
    enterScope(scope, place, buildRecord(scope, place)),
    partialAt(scope, place, pattern),
    locals,
  )
}

function partialAt(scope: Scope, place: Place, pattern: Pattern): View {
  return findPartial(scope.visit.site.views, place, pattern.identifier)
}

/** Makes a scope current for a view and all that it renders. */
function ScopedView(this: Provider, { scope, view, locals, index }: ScopedViewProps): ComponentChildren {
  provideScope(this)
  const props = viewProps(scope, locals, index)
  const element = jsx(view as RenderedView, props)
  // Preact 10 takes `ref` out of the props, but here it is a local like any other.
  if ('ref' in props) Object.assign(element.props, { ref: props.ref })
  return prerendered(element, scope)
}

/** A new record of a subject's kind: from the collection's `build()`, the model's, or the class's constructor. */
export function buildRecord({ visit, given, collection, record }: Scope, place: Place): object {
  if (collection && 'build' in collection && typeof collection.build === 'function') {
    const built = collection.build()
    // Some collections add what they build.
    if (Array.isArray(collection) && collection.at(-1) === built) collection.pop()
    return built
  }
  const sample = collection ? firstOf(collection) : (record ?? given)
  const isObject = typeof sample === 'object' && sample !== null
  const model = (isObject ? modelOf(sample) : undefined) ?? visit.site.models.get(place.resource)
  if (model) return model.build()
  const type = isObject ? Object.getPrototypeOf(sample)?.constructor : sample
  return typeof type === 'function' ? new type() : {}
}

const providersName = 'layouts/_providers'

/** Renders a page, a layout or a fragment, inside the app's providers. */
export function renderHtml(jsx: VNode, scope: Scope): string {
  const { visit } = scope
  if (visit.contexts === undefined) runProviders(visit)
  return renderTree(jsx, scope, visit.contexts)
}

/** A page and its layout are rendered apart, so the providers run once, and what they provide is kept for both. */
function runProviders(visit: Visit): void {
  // If they fail, the error page does without them.
  visit.contexts = {}
  const providers = firstView(visit.site.views, [providersName])
  if (typeof providers !== 'function') return

  let isReached = false
  function Inside(): null {
    visit.contexts = useContexts()
    isReached = true
    return null
  }
  const html = renderTree(renderView(visit.scope, providers, { children: h(Inside, null) }), visit.scope)
  if (html !== '' || !isReached) {
    visit.warn(
      `${providersName} must render its children inside providers, and no markup. Put markup in a layout.`,
    )
  }
}
