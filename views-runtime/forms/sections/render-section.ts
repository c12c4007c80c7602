import { type ComponentChildren, h, type VNode } from 'preact'
import type { Scope } from '../../core/scope.js'
import { renderInPlace, useScope } from '../../rendering/current-scope.js'
import { prerendered } from '../../rendering/renderer.js'

/** The markup of a form's or a row's children. They are made inside a component, so that `useR()` works there. */
export function renderSection(scope: Scope, children: () => ComponentChildren): string {
  return renderInPlace(h(Fields, { render: children }) as VNode, scope)
}

function Fields({ render }: { render: () => ComponentChildren }): ComponentChildren {
  return prerendered(render(), useScope())
}
