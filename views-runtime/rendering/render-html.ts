import { h, type VNode } from 'preact'
import type { Scope } from '../core/scope.js'
import type { Visit } from '../core/visit.js'
import { renderTree, useContexts } from './current-scope.js'
import { firstView } from './find-view.js'
import { renderView } from './render-view.js'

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
