import type { VNode } from 'preact'
import { Fragment, isValidElement } from 'preact'
import { jsxTemplate } from 'preact/jsx-runtime'
import { memoize } from '../bounded-cache.js'

/** Makes text safe between tags and in a double-quoted attribute, exactly as Preact does. */
export function escapeHtml(text: string): string {
  if (!text.includes('&') && !text.includes('<') && !text.includes('"')) return text
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;')
}

/** JSX for finished markup. Every piece of text in it must have been through `escapeHtml`. */
export function markup(html: string): VNode {
  return jsxTemplate([html])
}

/** The HTML of JSX that is finished markup. */
export function finishedHtml(jsx: unknown): string | undefined {
  if (!isValidElement(jsx) || jsx.type !== Fragment) return undefined
  const { tpl } = jsx.props as { readonly tpl?: readonly string[] }
  return tpl?.length === 1 && !(jsx.props as { readonly exprs?: unknown[] }).exprs?.length
    ? tpl[0]
    : undefined
}

/** Names that Preact neither respells nor drops, unlike `tabIndex` and `onclick`. */
const plainName = /^(?!on|key$|ref$)[a-z][a-z-]*$/

/** The markup before an attribute's value. Empty for a name that needs Preact's rules. */
const opening = memoize((name) =>
  name === 'className' ? ' class="' : plainName.test(name) ? ` ${name}="` : '',
)

/** Props as attributes, each after a space. Undefined where one needs Preact's rules, as booleans and objects do. */
export function plainAttributes(props: object): string | undefined {
  let html = ''
  for (const name in props) {
    if (name === 'children') continue
    const value = (props as Readonly<Record<string, unknown>>)[name]
    const start = opening(name)
    if (start === '' || (name === 'className' && 'class' in props)) return undefined
    if (value === '') html += start.slice(0, -2)
    else if (typeof value === 'string') html += `${start}${escapeHtml(value)}"`
    else if (typeof value === 'number') html += `${start}${value}"`
    else if (value !== undefined && value !== null) return undefined
  }
  return html
}
