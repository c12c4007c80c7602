import type { VNode } from 'preact'
import { jsxTemplate } from 'preact/jsx-runtime'

/** Makes text safe between tags and in a double-quoted attribute, exactly as Preact does. */
export function escapeHtml(text: string): string {
  if (!text.includes('&') && !text.includes('<') && !text.includes('"')) return text
  let escaped = ''
  let start = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    const entity = code === 34 ? '&quot;' : code === 38 ? '&amp;' : code === 60 ? '&lt;' : undefined
    if (entity === undefined) continue
    escaped += text.slice(start, index) + entity
    start = index + 1
  }
  return escaped + text.slice(start)
}

/** JSX for finished markup. Every piece of text in it must have been through `escapeHtml`. */
export function markup(html: string): VNode {
  return jsxTemplate([html])
}

/** Names that Preact neither respells nor drops, unlike `className` and `onclick`. */
const plainName = /^(?!on|key$|ref$)[a-z][a-z-]*$/

/** Props as attributes, each after a space. Undefined where one needs Preact's rules, as booleans and objects do. */
export function plainAttributes(props: object): string | undefined {
  let html = ''
  for (const name in props) {
    if (name === 'children') continue
    const value = (props as Readonly<Record<string, unknown>>)[name]
    if (!plainName.test(name)) return undefined
    if (value === '') html += ` ${name}`
    else if (typeof value === 'string') html += ` ${name}="${escapeHtml(value)}"`
    else if (typeof value === 'number') html += ` ${name}="${value}"`
    else if (value !== undefined && value !== null) return undefined
  }
  return html
}
