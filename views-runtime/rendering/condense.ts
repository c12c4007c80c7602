import { type ComponentChildren, Fragment, isValidElement, type VNode } from 'preact'
import { jsxTemplate } from 'preact/jsx-runtime'
import type { Scope } from '../core/scope.js'
import { escapeHtml, plainAttributes } from './html.js'

/** A component of ours can offer its HTML under this key. `undefined` leaves it to Preact after all. */
export const asHtml: unique symbol = Symbol('magic-resource.html')

interface Writable {
  readonly [asHtml]?: (scope: Scope, props: VNode['props']) => string | undefined
}

/** Elements that Preact has no rule for, unlike `select`, `textarea`, `svg` and those without an end tag. */
const plainElements =
  'a abbr address article aside b blockquote button caption code dd del details div dl dt em figcaption figure footer ' +
  'h1 h2 h3 h4 h5 h6 header i label li main mark nav ol p section small span strong summary table tbody td tfoot th thead time tr ul'

const tags = new Map(
  plainElements.split(' ').map((name) => [name, { open: `<${name}`, bare: `<${name}>`, end: `</${name}>` }]),
)

/**
 * Writes the plain elements and links of a view's JSX as HTML, several times quicker than Preact's renderer does.
 * Everything else, with all that is inside it, stays a hole in the result for Preact to fill. So the app's own
 * components, providers and hooks never pass through here. A result without holes is a string of HTML.
 */
export function condense(jsx: ComponentChildren, scope: Scope): string | VNode {
  const template = new Condensed(scope)
  const rest = template.append('', jsx)
  const { pieces, holes } = template
  if (pieces === undefined) return rest
  const result = jsxTemplate([...pieces, rest])
  // As arguments, very many holes would overflow the stack.
  Object.assign(result.props, { exprs: holes })
  return result
}

class Condensed {
  /** The HTML before each hole. */
  pieces: string[] | undefined
  holes: VNode[] | undefined

  constructor(readonly scope: Scope) {}

  /** Takes and gives the HTML since the last hole. */
  append(html: string, child: unknown): string {
    if (typeof child === 'string') return html + escapeHtml(child)
    if (typeof child === 'number' || typeof child === 'bigint') return html + child
    if (Array.isArray(child)) {
      for (let index = 0; index < child.length; index++) html = this.append(html, child[index])
      return html
    }
    if (!isValidElement(child)) return html

    const { type, props } = child
    if (typeof type === 'string') {
      const tag = tags.get(type)
      const attributes = tag && plainAttributes(props)
      if (tag && attributes !== undefined) {
        const start = attributes === '' ? tag.bare : `${tag.open}${attributes}>`
        return this.append(html + start, props.children) + tag.end
      }
    } else if (type === Fragment) {
      if ('children' in props) return this.append(html, props.children)
    } else {
      const own = (type as Writable | undefined)?.[asHtml]?.(this.scope, props)
      if (own !== undefined) return html + own
    }
    this.pieces ??= []
    this.holes ??= []
    this.pieces.push(html)
    this.holes.push(child)
    return ''
  }
}
