import type { VNode } from 'preact'
import type { Scope } from '../core/scope.js'
import { condense } from './condense.js'
import { renderTree, useContexts } from './current-scope.js'

export function renderWith(jsx: VNode, scope: Scope, contexts?: object): string {
  return renderTree(jsx, scope, contexts, condense)
}

/** Renders at once what the running component would return, with the app's own contexts still around it. */
export function renderInPlace(jsx: VNode, scope: Scope): string {
  return renderWith(jsx, scope, useContexts())
}
