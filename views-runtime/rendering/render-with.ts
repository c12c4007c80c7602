import type { VNode } from 'preact'
import type { Scope } from '../core/scope.js'
import { condense } from './condense.js'
import { renderTree, useContexts } from './current-scope.js'

/** The components of ours that condense what they render. A tree that starts with one needs Preact only for its holes. */
export const condensing: WeakSet<object> = new WeakSet()

export function renderWith(jsx: VNode, scope: Scope, contexts?: object): string {
  return renderTree(jsx, scope, contexts, condensing.has(jsx?.type as object) ? condense : undefined)
}

/** Renders at once what the running component would return, with the app's own contexts still around it. */
export function renderInPlace(jsx: VNode, scope: Scope): string {
  return renderWith(jsx, scope, useContexts())
}
