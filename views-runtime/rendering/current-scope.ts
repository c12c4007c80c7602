import {
  Component,
  type ComponentChildren,
  Fragment,
  type FunctionComponent,
  h,
  options,
  type VNode,
} from 'preact'
import { renderToString } from 'preact-render-to-string'
import { AsyncViewError, OutsideViewError } from '../core/errors.js'
import type { Scope } from '../core/scope.js'
import { finishedHtml } from './html.js'

// The scope travels down the tree in Preact's context, but not through `createContext` and `useContext`: their
// subscriptions serve updates in a browser, and made a list of 100 rows three times slower. This file takes the
// route that `preact/hooks` takes, and is the only one that knows Preact's short names.

/** What the providers around a component provide: the app's contexts, and our scope. */
interface Context {
  readonly magicResourceScope?: Scope
}

interface RenderHooks {
  /** Called before a whole tree renders. */
  __?: (vnode: VNode, parent: unknown) => void
  /** Called before each component renders. `__c` is its instance, and `__n` the context around it. */
  __r?: (vnode: VNode & { __c: { __n?: Context } }) => void
  /** Called when a whole tree has rendered, or has failed to. */
  __c?: (vnode: VNode, queue: unknown[]) => void
  diffed?: (vnode: VNode) => void
  unmount?: (vnode: VNode) => void
}

/** The instance of a function component that makes a scope current for all that it renders. */
export interface Provider {
  readonly props: { readonly scope: Scope }
  getChildContext?: (this: Provider) => Context
}

let current: Scope | undefined
let around: Context | undefined

/** A component may render a tree of its own, with `renderToString`. This is what to go back to after each. */
const interrupted: { by: VNode; current: Scope | undefined; around: Context | undefined }[] = []

const hooks = options as RenderHooks
const { __: beforeTree, __r: beforeComponent, __c: afterTree } = hooks

hooks.__ = (vnode, parent) => {
  if (current !== undefined) interrupted.push({ by: vnode, current, around })
  beforeTree?.(vnode, parent)
}

const noteComponent: RenderHooks['__r'] = (vnode) => {
  around = vnode.__c.__n
  current = around?.magicResourceScope
  const type = vnode.type as { name: string; [Symbol.toStringTag]?: string }
  if (current !== undefined && type[Symbol.toStringTag] === 'AsyncFunction') {
    throw new AsyncViewError(`The component <${type.name}>`)
  }
  beforeComponent?.(vnode)
}
hooks.__r = noteComponent

hooks.__c = (vnode, queue) => {
  const index = interrupted.findLastIndex(({ by }) => by === vnode)
  const [before] = index < 0 ? [] : interrupted.splice(index)
  current = before?.current
  around = before?.around
  afterTree?.(vnode, queue)
}

/** The scope of the component that is rendering. */
export function useScope(): Scope {
  if (current === undefined) throw new OutsideViewError()
  return current
}

export function provideScope(provider: Provider): void {
  current = provider.props.scope
  provider.getChildContext = childContext
}

function childContext(this: Provider): Context {
  return { magicResourceScope: this.props.scope }
}

/** Makes a scope current for its children. */
export function InScope(
  this: Provider,
  props: { scope: Scope; children?: ComponentChildren },
): ComponentChildren {
  provideScope(this)
  return props.children
}

/** The instance that Preact's renderer gives a function component, for its hooks and what it provides. */
class Instance {
  readonly __n = around
  readonly context = around
  isDirty = true
  getChildContext?: () => object

  constructor(readonly props: object) {}

  setState(): void {
    this.isDirty = true
  }

  forceUpdate(): void {
    this.isDirty = true
  }
}

/** As often as Preact's renderer calls a component that sets its own state. */
const maxRenders = 25

/**
 * Calls a component so that `preact/hooks` and other add-ons work: as the root of a tree, with the page's counter for
 * `useId`.
 */
function callWithHooks(type: FunctionComponent<never>, instance: Instance, scope: Scope): ComponentChildren {
  const { props } = instance
  const __m = scope.visit.idCounter
  const vnode = { type, props, __c: instance, __: null, __m } as never
  Object.assign(instance, { __v: vnode, __h: [], __m })
  let rendered: ComponentChildren
  try {
    for (let calls = 0; instance.isDirty && calls < maxRenders; calls++) {
      instance.isDirty = false
      hooks.__r?.(vnode)
      current = scope
      rendered = type.call(instance, props as never, instance.context)
    }
    return rendered
  } finally {
    hooks.diffed?.(vnode)
    hooks.unmount?.(vnode)
  }
}

/** Whether `preact/hooks`, or another add-on that watches components, has been imported. */
export function hasHooks(): boolean {
  return hooks.__r !== noteComponent || beforeComponent !== undefined
}

/** Calls a function component from inside the one that is rendering, as Preact would call it next. */
export function callComponent(
  type: FunctionComponent<never>,
  props: object,
  scope: Scope,
): ComponentChildren {
  const instance = new Instance(props)
  current = scope
  const rendered = hasHooks()
    ? callWithHooks(type, instance, scope)
    : type.call(instance, props as never, around)
  // It may have started a render of its own that is not over.
  around = instance.context
  if (rendered instanceof Promise) {
    rendered.catch(() => {})
    throw new AsyncViewError(
      `The view or component ${type.name} in ${scope.place?.resource}::${scope.place?.context}`,
    )
  }
  if (instance.getChildContext === undefined || finishedHtml(rendered) !== undefined) return rendered
  return h(Providing, { provided: instance.getChildContext() }, rendered)
}

/** A class, which only Preact renders. */
class Providing extends Component<{ readonly provided: object }> {
  override getChildContext(): object {
    return this.props.provided
  }

  render(): ComponentChildren {
    return this.props.children
  }
}

/** All that is provided to the component that is rendering. */
export function useContexts(): object | undefined {
  return around
}

/** Renders a tree of its own. `contexts` is what the providers around it provide. */
export function renderTree(jsx: VNode, scope: Scope, contexts?: object): string {
  const outerScope = current
  const outerContext = around
  const { length } = interrupted
  const context = { ...contexts, magicResourceScope: scope }
  try {
    current = scope
    around = context
    // Add-ons such as `preact/hooks` must be told where a tree begins and ends, which only Preact does.
    const rest = hasHooks() ? jsx : scope.visit.site.renderer.prerender(jsx, scope)
    if (typeof rest === 'string') return rest
    const root: VNode & { __m?: unknown } = h(Fragment, null, rest)
    // `useId` counts on the root of its tree, and a page is made of many trees.
    root.__m = scope.visit.idCounter
    return renderToString(root, context)
  } catch (error) {
    throw error instanceof Promise ? new AsyncViewError('A component that suspends') : error
  } finally {
    current = outerScope
    around = outerContext
    // An asynchronous render that a view has started must not come back to this request's scope.
    if (interrupted.length > length) interrupted.length = length
  }
}

/** Renders at once what the running component would return, with the app's own contexts still around it. */
export function renderInPlace(jsx: VNode, scope: Scope): string {
  return renderTree(jsx, scope, around)
}
