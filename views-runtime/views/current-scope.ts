import { type ComponentChildren, options, type VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { AsyncViewError, OutsideViewError } from '../errors.js'
import type { Scope } from '../scope.js'

// The scope travels down the tree in Preact's context, but not through `createContext` and `useContext`: their
// subscriptions serve updates in a browser, and made a list of 100 rows three times slower. This file takes the
// route that `preact/hooks` takes, and is the only one that knows Preact's short names.

interface Context {
  readonly magicResourceScope?: Scope
}

interface RenderHooks {
  /** Called before each component renders. `__c` is its instance, and `__n` the context around it. */
  __r?: (vnode: VNode & { __c: { __n?: Context } }) => void
  /** Called when a whole tree has rendered, or has failed to. */
  __c?: (vnode: VNode, queue: unknown[]) => void
}

/** The instance of a function component that makes a scope current for all that it renders. */
export interface Provider {
  readonly props: { readonly scope: Scope }
  getChildContext?: (this: Provider) => Context
}

let current: Scope | undefined
let around: Context | undefined

const hooks = options as RenderHooks
const { __r: beforeComponent, __c: afterTree } = hooks

hooks.__r = (vnode) => {
  around = vnode.__c.__n
  current = around?.magicResourceScope
  const type = vnode.type as { name: string; [Symbol.toStringTag]?: string }
  if (current !== undefined && type[Symbol.toStringTag] === 'AsyncFunction') {
    throw new AsyncViewError(`The component <${type.name}>`)
  }
  beforeComponent?.(vnode)
}

hooks.__c = (vnode, queue) => {
  current = undefined
  around = undefined
  afterTree?.(vnode, queue)
}

/** The scope of the component that is rendering. */
export function useScope(): Scope {
  if (current === undefined) throw new OutsideViewError()
  return current
}

/** Makes a scope current until the next component renders. */
export function setScope(scope: Scope): void {
  current = scope
}

export function provideScope(provider: Provider): void {
  setScope(provider.props.scope)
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

export function renderHtml(jsx: VNode, scope?: Scope): string {
  return renderWith(jsx, { magicResourceScope: scope })
}

/** Renders at once what the running component would return, with the app's own contexts still around it. */
export function renderInPlace(jsx: VNode, scope: Scope): string {
  return renderWith(jsx, { ...around, magicResourceScope: scope })
}

function renderWith(jsx: VNode, context: Context): string {
  const interrupted = current
  const interruptedContext = around
  try {
    return renderToString(jsx, context)
  } finally {
    current = interrupted
    around = interruptedContext
  }
}
