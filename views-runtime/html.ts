import type { VNode } from 'preact'
import { jsxTemplate } from 'preact/jsx-runtime'

const special = /["&<]/
const everySpecial = /["&<]/g
const entities: Readonly<Record<string, string>> = { '"': '&quot;', '&': '&amp;', '<': '&lt;' }

/** Makes text safe between tags and in a double-quoted attribute, exactly as Preact does. */
export function escapeHtml(text: string): string {
  return special.test(text) ? text.replace(everySpecial, (character) => entities[character] as string) : text
}

/** JSX for finished markup. Every piece of text in it must have been through `escapeHtml`. */
export function markup(html: string): VNode {
  return jsxTemplate([html])
}
