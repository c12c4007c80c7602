import { type ComponentChildren, Fragment, type FunctionComponent, isValidElement, type VNode } from 'preact'
import { jsxTemplate } from 'preact/jsx-runtime'
import { BoundedCache } from '../bounded-cache.js'
import type { Renderer, Scope } from '../core/scope.js'
import { callComponent } from './current-scope.js'
import { escapeHtml, finishedHtml, plainAttributes } from './html.js'

/** A component of ours can offer its HTML under this key. `undefined` leaves it to Preact after all. */
export const asHtml: unique symbol = Symbol('magic-resource.html')

interface Writable {
  readonly [asHtml]?: (scope: Scope, props: VNode['props']) => string | undefined
}

/** Elements that Preact has no rule for, unlike `select`, `textarea` and `svg`. */
const plainElements = (
  'a abbr address article aside b blockquote body button caption code dd del details div dl dt em fieldset figcaption figure ' +
  'footer form h1 h2 h3 h4 h5 h6 head header html i label legend li main mark nav ol p picture section small span strong ' +
  'summary table tbody td tfoot th thead time title tr ul'
).split(' ')
const emptyElements = 'br hr img input link meta source'.split(' ')

interface Tag {
  /** The start tag without attributes. */
  readonly bare: string
  /** The same with a class alone, as most have. */
  readonly classed: BoundedCache<string>
  readonly open: string
  readonly close: string
  readonly end: string | undefined
}

function tagOf(name: string, close: string, end?: string): [string, Tag] {
  return [name, { bare: `<${name}${close}`, classed: new BoundedCache(), open: `<${name}`, close, end }]
}

const tags = new Map([
  ...plainElements.map((name) => tagOf(name, '>', `</${name}>`)),
  ...emptyElements.map((name) => tagOf(name, '/>')),
])

/** Undefined where an attribute needs Preact. */
function startTag(tag: Tag, props: Readonly<Record<string, unknown>>): string | undefined {
  let count = 0
  for (const name in props) if (name !== 'children') count++
  if (count === 0) return tag.bare
  const classes = count === 1 ? (props.class ?? props.className) : undefined
  const known = typeof classes === 'string' ? tag.classed.get(classes) : undefined
  if (known !== undefined) return known
  const attributes = plainAttributes(props)
  if (attributes === undefined) return undefined
  if (typeof classes !== 'string') return tag.open + attributes + tag.close
  return tag.classed.keep(classes, tag.open + attributes + tag.close)
}

/** Whether it is a function, and asks nothing of its renderer but hooks. */
function isPlainComponent(type: unknown): type is FunctionComponent<never> {
  return typeof type === 'function' && type.prototype?.render === undefined && !('contextType' in type)
}

/**
 * Writes the plain elements, links and function components of a view's JSX as HTML, several times quicker than Preact's
 * renderer does. Everything else, with all that is inside it, stays a hole in the result for Preact to fill. So do the
 * components after a hole, so that all run in the order of the page. A result without holes is a string of HTML.
 */
export const condensingRenderer: Renderer = { prerender: condense }

function condense(jsx: ComponentChildren, scope: Scope): string | VNode {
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
    if (Array.isArray(child)) return this.appendList(html, child)
    return isValidElement(child) ? this.appendElement(html, child) : html
  }

  appendList(html: string, children: readonly unknown[]): string {
    for (let index = 0; index < children.length; index++) html = this.append(html, children[index])
    return html
  }

  appendElement(html: string, child: VNode): string {
    const { type, props } = child
    if (typeof type === 'string') {
      const tag = tags.get(type)
      const start = tag && startTag(tag, props)
      if (tag && start !== undefined) {
        if (tag.end !== undefined) return this.append(html + start, props.children) + tag.end
        if (props.children === undefined) return html + start
      }
    } else if (type === Fragment) {
      if ('children' in props) return this.append(html, props.children)
      const finished = finishedHtml(child)
      if (finished !== undefined) return html + finished
    } else {
      const own = (type as Writable | undefined)?.[asHtml]?.(this.scope, props)
      if (own !== undefined) return html + own
      if (this.holes === undefined && isPlainComponent(type))
        return this.append(html, callComponent(type, props, this.scope))
    }
    this.pieces ??= []
    this.holes ??= []
    this.pieces.push(html)
    this.holes.push(child)
    return ''
  }
}
