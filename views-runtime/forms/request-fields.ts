import { stampName, type Visit } from '../core/scope.js'
import { type Attributes, attributes, csrfField, hiddenInput } from '../rendering/elements.js'
import { sortText } from './filters.js'
import type { Section } from './section.js'

/** A form's `action`, and the hidden fields that say what the `<form>` tag cannot. Its controls must have rendered. */
export function requestFields(
  root: Section,
  verb: string,
  path: string,
  passed: Attributes | undefined,
  isSave: boolean,
): { action: string; hidden: string } {
  if (verb === 'GET') return queryFields(root, path)
  const method = verb === 'POST' ? '' : hiddenInput('_method', verb.toLowerCase())
  const { visit } = root.scope
  const own = keepsToken(visit, passed) ? csrfField(visit) + stampField(root, isSave) : ''
  return { action: path, hidden: method + own }
}

/** The field by which the server knows a form again: see `plugin/requests/form-stamp.ts`. */
function stampField({ scope, ids }: Section, isSave: boolean): string {
  if (!isSave && ids.size === 0) return ''
  const own = { type: 'hidden', name: stampName, value: scope.visit.formStamp(), 'data-mr-save': isSave }
  return `<input${attributes(own)}/>`
}

/** A form's own attributes may send it to another site, or put its fields into a URL. The token goes to neither. */
function keepsToken(visit: Visit, { action, method = 'post' }: Attributes = {}): boolean {
  if (String(method).toLowerCase() !== 'post') return false
  if (action === undefined) return true
  const { origin } = visit
  const target = URL.parse(String(action), origin)?.origin
  // Behind a proxy that ends TLS, the app may not know that its pages are served over https.
  return target === origin || target === origin.replace(/^http:/, 'https:')
}

/** Browsers replace the query of a GET form's action with the form's fields. */
function queryFields(root: Section, path: string): { action: string; hidden: string } {
  const { form, scope, name, ids } = root
  const query = /\?[^#]*/.exec(path)?.[0] ?? ''
  const pairs = new URLSearchParams(query)
  if (form.search) {
    const { sorts, perPage } = form.search
    if (sorts.length > 0) pairs.delete('q[s]')
    for (const sort of sorts) pairs.append(sorts.length > 1 ? 'q[s][]' : 'q[s]', sortText(sort))
    if (scope.visit.query.per_page) pairs.set('per_page', String(perPage))
  }
  const controlled = [...ids].flatMap(([field, { isTaken }]) => (isTaken ? `${name}[${field}]` : []))
  const kept = [...pairs].filter(([key]) => !controlled.some((start) => key.startsWith(start)))
  return { action: path.replace(query, ''), hidden: kept.map((pair) => hiddenInput(...pair)).join('') }
}
