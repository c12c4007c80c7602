import { type ComponentChildren, h, type VNode } from 'preact'
import type { Scope } from '../../core/scope.js'
import { condense } from '../../rendering/condense.js'
import { useScope } from '../../rendering/current-scope.js'
import { markup } from '../../rendering/html.js'
import { condensing, renderInPlace } from '../../rendering/render-with.js'

/** The markup of a form's or a row's children. They are made inside a component, so that `useR()` works there. */
export function renderSection(scope: Scope, children: () => ComponentChildren): string {
  return renderInPlace(h(Fields, { render: children }) as VNode, scope)
}

function Fields({ render }: { render: () => ComponentChildren }): ComponentChildren {
  const condensed = condense(render(), useScope())
  return typeof condensed === 'string' ? markup(condensed) : condensed
}

condensing.add(Fields)
