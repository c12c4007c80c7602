import { Component, type ComponentChildren, createContext, Fragment, h, type VNode } from 'preact'
import { UnsupportedPreactError } from '../core/errors.js'
import type { Renderer, Scope } from '../core/scope.js'
import { condensingRenderer } from './condense.js'
import { hasHooks, renderTree, useScope } from './current-scope.js'
import { markup } from './html.js'

/** Leaves everything to Preact. */
export const plainRenderer: Renderer = { prerender: (jsx) => h(Fragment, null, jsx) }

/** What a component returns for some JSX, after the app's renderer has had its turn. */
export function prerendered(jsx: ComponentChildren, scope: Scope): VNode {
  const result = scope.visit.site.renderer.prerender(jsx, scope)
  return typeof result === 'string' ? markup(result) : result
}

/**
 * The condensing renderer imitates internals of Preact, which an update or an add-on may change. So it is chosen only
 * where it writes a sample page exactly as Preact does.
 */
export async function chooseRenderer(): Promise<Renderer> {
  // Importing `preact/hooks` slows every component, so it is tried only where the app has done that already.
  const hooks = hasHooks() ? await import('preact/hooks') : undefined
  function write(renderer: Renderer): string | undefined {
    const scope = { visit: { idCounter: ['P0', 0], site: { renderer } } } as unknown as Scope
    const Page = (): VNode => prerendered(samplePage(hooks), useScope())
    try {
      return renderTree(h(Page, null) as VNode, scope)
    } catch {
      return undefined
    }
  }
  const expected = write(plainRenderer)
  if (!expected?.includes(finishedSample)) throw new UnsupportedPreactError()
  return write(condensingRenderer) === expected ? condensingRenderer : plainRenderer
}

const finishedSample = '<em>finished</em>'

/** One of each thing that the condensing renderer writes itself, or leaves as a hole. */
function samplePage(hooks: typeof import('preact/hooks') | undefined): ComponentChildren {
  const Theme = createContext('light')
  const Inner = ({ children }: { children?: ComponentChildren }): ComponentChildren => [
    hooks && [hooks.useState(1)[0], hooks.useContext(Theme), hooks.useId()],
    typeof useScope(),
    children,
  ]
  class Boxed extends Component {
    render(): ComponentChildren {
      return h('b', null, h(Inner, null))
    }
  }
  const special = `<>&"'`
  return [
    h(
      'a',
      { href: special, className: 'a', title: '', tabindex: 1, id: null } as object,
      special,
      0,
      false,
      h('br', null),
    ),
    h(Inner, null, h(Fragment, null, markup(finishedSample))),
    h('p', null, h('input', { disabled: true }), h(Theme.Provider, { value: 'dark' }, h(Boxed, null)), 'end'),
  ]
}
