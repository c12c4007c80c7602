import type { ComponentChildren, VNode } from 'preact'
import type { Scope, Visit } from '../core/scope.js'
import { renderInPlace } from './current-scope.js'
import { escapeHtml } from './html.js'

// Forms are written as strings. A form's tag and its summary depend on the fields inside it, and Preact alone would
// select the wrong options of a select. Every value gets into the markup through this file or `escapeHtml`.

export type Attributes = Readonly<Record<string, unknown>>

const attributeName = /^(?!on|ref$|key$|dangerously)[a-z:@_][\w:@.-]*$/

export function attributes(values: Attributes): string {
  let html = ''
  for (const name in values) {
    const value = values[name]
    if (value === undefined || value === null || value === false) continue
    html += value === true ? ` ${name}` : ` ${name}="${escapeHtml(`${value}`)}"`
  }
  return html
}

/** `content` is markup. */
export function element(tag: string, values: Attributes, content: string): string {
  return `<${tag}${attributes(values)}>${content}</${tag}>`
}

export function hiddenInput(name: string, value: unknown): string {
  return `<input type="hidden" name="${escapeHtml(name)}" value="${escapeHtml(`${value}`)}"/>`
}

/** The markup for text or JSX. */
export function contentHtml(content: ComponentChildren, scope: Scope): string {
  return typeof content === 'string' ? escapeHtml(content) : renderInPlace(content as VNode, scope)
}

/** The props that are not among a component's `options`, as attributes. Undefined where there are none. */
export function passedAttributes(props: object, options: ReadonlySet<string>): Attributes | undefined {
  let passed: Record<string, unknown> | undefined
  for (const prop in props) {
    if (options.has(prop)) continue
    const name = prop === 'className' ? 'class' : prop.toLowerCase()
    const value = (props as Attributes)[prop]
    if (value === undefined || typeof value === 'function' || !attributeName.test(name)) continue
    passed ??= {}
    passed[name] = attributeValue(name, value)
  }
  return passed
}

function attributeValue(name: string, value: unknown): unknown {
  if (typeof value === 'boolean' && /^(aria-|data-|spellcheck$|draggable$)/.test(name)) return `${value}`
  if (name !== 'style' || typeof value !== 'object' || value === null) return value
  const rules = Object.entries(value).filter(([, setting]) => setting !== undefined && setting !== null)
  return rules.map(([property, setting]) => `${cssName(property)}:${setting}`).join(';')
}

function cssName(property: string): string {
  return property.startsWith('--') ? property : property.replace(/[A-Z]/g, '-$&').toLowerCase()
}

/** Empty where the app has no tokens. */
export function csrfField(visit: Visit): string {
  const token = visit.csrfToken()
  return token === undefined ? '' : hiddenInput('_csrf', token)
}

/** The hidden form that every link with a verb other than GET submits. */
export const verbFormId = 'mr-verb-form'

export function isDocument(html: string): boolean {
  return /^\s*<(?:!doctype|html)/i.test(html)
}

/** Adds what the rendered components have asked for, and the doctype that JSX cannot write. */
export function finishHtml(visit: Visit, html: string): string {
  const doctype = html.startsWith('<html') ? '<!DOCTYPE html>' : ''
  const additions = (visit.needsVerbForm ? verbForm(visit) : '') + (visit.needsScript ? script(visit) : '')
  if (additions === '') return doctype + html
  const end = isDocument(html) ? html.lastIndexOf('</body>') : -1
  return end === -1 ? doctype + html + additions : doctype + html.slice(0, end) + additions + html.slice(end)
}

function verbForm(visit: Visit): string {
  return `<form id="${verbFormId}" method="post" hidden>${csrfField(visit)}</form>`
}

function script(visit: Visit): string {
  return `<script type="module" src="${escapeHtml(visit.assetPath('script.js'))}"></script>`
}
