import type { Visit } from '../core/visit.js'
import { csrfField } from './elements.js'
import { escapeHtml } from './html.js'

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
