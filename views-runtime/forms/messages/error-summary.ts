import { element } from '../../rendering/elements.js'
import { escapeHtml } from '../../rendering/html.js'
import { fieldLabel } from '../../texts/labels.js'
import { text } from '../../texts/translate.js'
import { formClass } from '../class-names.js'
import type { Section, SummaryEntry } from '../sections/form.js'
import { errorMessages } from './field-errors.js'

/** Holds the summary's place until the fields have rendered. No text can spell it, since text is escaped. */
export const summaryMark = '<!--mr-errors-->'

/** Fills in the summary. A form without one still shows the errors that none of its fields has shown. */
export function withSummary(root: Section, html: string): string {
  const { errors, marked } = root.form
  if (errors === undefined) return html
  const unmarked = [...errors].flatMap(([path, list]): SummaryEntry[] => {
    if (marked.has(path)) return []
    const name = path.split('.').findLast((part) => !/^\d+$/.test(part)) ?? ''
    const label = name && fieldLabel(root.scope.visit, root.place, name)
    return [{ label, id: undefined, messages: errorMessages(root, name, list) }]
  })
  if (!html.includes(summaryMark)) return summary(root, unmarked) + html
  return html.replaceAll(summaryMark, () => summary(root, [...unmarked, ...marked.values()]))
}

function summary({ form, scope, place }: Section, entries: readonly SummaryEntry[]): string {
  const items = entries.flatMap(({ label, id, messages }) =>
    messages.map((message) => {
      const line = escapeHtml(sentence(label, message))
      return `<li>${id === undefined ? line : element('a', { href: `#${id}`, 'data-turbo': 'false' }, line)}</li>`
    }),
  )
  if (items.length === 0) return ''
  const title = escapeHtml(text(scope.visit, place, 'errors_title', { count: items.length }))
  return element(
    'div',
    { class: formClass(form.type, 'mr-errors'), role: 'alert' },
    `${element('p', { class: formClass(form.type, 'mr-errors-title') }, title)}<ul>${items.join('')}</ul>`,
  )
}

/** `Title is too short`, but `Title: Pick a longer one`. */
function sentence(label: string, message: string): string {
  if (label === '') return message
  return /^\p{Ll}/u.test(message) ? `${label} ${message}` : `${label}: ${message}`
}
