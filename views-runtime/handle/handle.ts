import { Fragment, h, type VNode } from 'preact'
import { isAllowed } from '../core/ability.js'
import { ControllerOnlyError, UnrenderedJsxError } from '../core/errors.js'
import type { Locals } from '../core/registry.js'
import type { Params } from '../core/route.js'
import type { Flash, Shared } from '../core/scope.js'
import { otherScope, resourceNameOf, type Scope, scopeOfBuilder } from '../core/scope.js'
import type { TextValues } from '../languages/template.js'
import { findTarget, requireTarget } from '../paths/find-target.js'
import { pathTo } from '../paths/path-to.js'
import { readContent, storeContent } from '../rendering/content.js'
import { useScope } from '../rendering/current-scope.js'
import { renderHtml, renderItems, renderPartial } from '../rendering/render-view.js'
import { patternText } from '../texts/pattern-text.js'
import type { UnknownRecord, ViewHandle } from './view-handle.js'

export const handleScope: unique symbol = Symbol('magic-resource.scope')

/** `r` in a view. `ViewHandle` is its public type, and documents it. Only `handleMaker` makes one that works. */
export class Handle {
  declare [handleScope]: Scope

  get resource(): unknown {
    return this[handleScope].record
  }

  set resource(_: unknown) {
    throw new ControllerOnlyError('Assigning r.resource', 'Render a partial with of={record} instead.')
  }

  get resources(): unknown {
    return this[handleScope].collection
  }

  set resources(_: unknown) {
    throw new ControllerOnlyError('Assigning r.resources', 'Render a collection with of={records} instead.')
  }

  get resourceName(): string | undefined {
    return resourceNameOf(this[handleScope])
  }

  get resourceContext(): string {
    const { place, visit } = this[handleScope]
    return place?.context ?? visit.site.defaultContext
  }

  get action(): string | undefined {
    return this[handleScope].visit.route?.action
  }

  get dir(): 'rtl' | undefined {
    return this[handleScope].visit.language.dir
  }

  get locale(): string {
    return this[handleScope].visit.language.tag
  }

  get timeZone(): string {
    return this[handleScope].visit.timeZone
  }

  get title(): string | undefined {
    return this[handleScope].visit.title
  }

  set title(title: string | undefined) {
    this[handleScope].visit.title = title
  }

  get shared(): Readonly<Shared> {
    return this[handleScope].visit.shared
  }

  get flashes(): readonly Flash[] {
    return this[handleScope].visit.readFlashes()
  }

  isContext(...contexts: string[]): boolean {
    return contexts.includes(this.resourceContext)
  }

  t(source: string, values?: TextValues): string {
    return patternText(this[handleScope], source, values)
  }

  pathTo(pattern: string, params?: Params): string {
    const scope = this[handleScope]
    return pathTo(scope, requireTarget(scope, pattern), params)
  }

  urlTo(pattern: string, params?: Params): string {
    return this[handleScope].visit.publicOrigin + this.pathTo(pattern, params)
  }

  path(name: string, params?: Params): string {
    return this[handleScope].visit.site.path(name, params)
  }

  assetPath(file: string): string {
    return this[handleScope].visit.assetPath(`assets/${file}`)
  }

  can(pattern: string): boolean {
    const scope = this[handleScope]
    const target = findTarget(scope, pattern)
    return target !== undefined && isAllowed(scope, target)
  }

  render(pattern: string, locals?: Locals): VNode {
    return printable(this[handleScope], renderPartial(this[handleScope], pattern, asLocals(locals)))
  }

  renderCollection(pattern: string, locals?: Locals): VNode {
    return printable(
      this[handleScope],
      h(Fragment, null, renderItems(this[handleScope], pattern, asLocals(locals))) as VNode,
    )
  }

  contentFor(pattern: string, value: unknown): void {
    storeContent(this[handleScope], pattern, value)
  }

  content(name: string): unknown {
    return readContent(this[handleScope], name)
  }

  flash(kind: string, message: string): void {
    this[handleScope].visit.addFlash({ kind, text: message })
  }

  get input(): unknown {
    throw new ControllerOnlyError('r.input', 'Pass what the view needs as a local.')
  }

  redirectTo(_pattern: string): unknown {
    throw new ControllerOnlyError('r.redirectTo', 'Redirect in the action, or in a before hook.')
  }

  renderPage(_pattern: string): unknown {
    throw new ControllerOnlyError('r.renderPage', 'A view renders a partial, with r.render or <R.Render>.')
  }

  authorize(): void {
    throw new ControllerOnlyError('r.authorize', 'A view asks with r.can(pattern).')
  }
}

Object.setPrototypeOf(Handle.prototype, Function.prototype)

/** Gives the function that makes the handles of a class. A handle is itself a function, for `r(other)`. */
export function handleMaker<Kind extends Handle>({ prototype }: new () => Kind): (scope: Scope) => Kind {
  bindOnRead(prototype)
  function make(scope: Scope): Kind {
    const r = (other: unknown): Kind => make(otherScope(scope, other))
    const handle: Kind = Object.setPrototypeOf(r, prototype)
    handle[handleScope] = scope
    return handle
  }
  return make
}

export const viewHandle: (scope: Scope) => Handle = handleMaker(Handle)

/** Makes a handle's methods work apart from it too, as in `const { t } = r` or in Handlebars. */
function bindOnRead(prototype: Handle): void {
  for (const [name, { value: method }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (name === 'constructor' || typeof method !== 'function') continue
    Object.defineProperty(prototype, name, {
      get() {
        return method.bind(this)
      },
    })
  }
}

function asLocals(locals: Locals | undefined): Locals | undefined {
  return scopeOfBuilder(locals) ? { f: locals } : locals
}

/** Lets a classic template print JSX. */
function printable(scope: Scope, jsx: VNode): VNode {
  return Object.assign(jsx, { toString: () => renderHtml(jsx, scope), toJSON: refuseJson })
}

function refuseJson(): never {
  throw new UnrenderedJsxError()
}

/** The `r` of the nearest view around a component. */
export function useR<Resource = UnknownRecord>(): ViewHandle<Resource> {
  return viewHandle(useScope()) as unknown as ViewHandle<Resource>
}
