import { foreignKeyStem, isJson, unknownField } from '../fields/field.js'
import { childPath } from '../fields/form-errors.js'
import { submittedList, submittedValue } from '../fields/values/submitted.js'
import { associationThrough } from '../records/model.js'
import { element } from '../rendering/elements.js'
import { escapeHtml } from '../rendering/html.js'
import { fieldLabel } from '../texts/labels.js'
import { optionalText, text } from '../texts/translate.js'
import { formClass } from './class-names.js'
import type { ErrorList, Section, SummaryEntry } from './section.js'

/** Where a field's errors are. The name `''` stands for the record as a whole. */
export function errorPath({ path }: Section, name: string): string {
  return name === '' ? path : childPath(path, name)
}

/** What a foreign key stands for, unless that is a field of its own: `owner`, for `owner_id`. */
function associationOf({ model, schema }: Section, name: string): string | undefined {
  const association = associationThrough(model, name)?.name ?? foreignKeyStem(name)
  return association && !schema?.fields?.has(association) ? association : undefined
}

function holdsJson({ schema }: Section, name: string): boolean {
  return isJson(schema?.fields?.get(name) ?? unknownField)
}

/**
 * The paths that have errors of a field. A list of values also answers for its entries, `tags.2`, JSON for all that is
 * in it, and a foreign key for its association.
 */
export function pathsWithErrors(section: Section, name: string): string[] {
  const { errors } = section.form
  if (errors === undefined) return []
  const path = errorPath(section, name)
  if (holdsJson(section, name))
    return [...errors.keys()].filter((each) => each === path || each.startsWith(`${path}.`))
  const entries = submittedList(submittedValue(section.typed ?? section.object, name))
  const paths = [path, ...entries.map((_, index) => `${path}.${index}`)]
  const association = associationOf(section, name)
  if (association) paths.push(errorPath(section, association))
  return paths.filter((each) => errors.has(each))
}

export function errorMessages(
  { scope, place }: Pick<Section, 'scope' | 'place'>,
  name: string,
  errors: ErrorList,
): string[] {
  return errors.map((error) => {
    if (typeof error === 'string') return error
    const { code, values, message } = error
    if (code === undefined) return message
    return (
      optionalText(scope.visit, place, `error_${name}_${code}`, values) ??
      optionalText(scope.visit, place, `error_${code}`, values) ??
      message
    )
  })
}

interface ErrorTarget {
  readonly name: string
  readonly label: string
  /** The id of the element that the summary links to. */
  readonly id: string
  /** Adds to the errors what only the field's control knows. */
  readonly reword?: (errors: ErrorList) => ErrorList
}

/** Notes for the summary where the errors at these paths belong, and gives their messages. */
export function markErrors(section: Section, paths: readonly string[], target: ErrorTarget): string[] {
  const { form, caption } = section
  const association = associationOf(section, target.name)
  const messagesAt = (path: string): string[] => {
    const name = association && path === errorPath(section, association) ? association : target.name
    const errors = form.errors?.get(path) ?? []
    const inside = holdsJson(section, name) ? path.slice(errorPath(section, name).length + 1) : ''
    const messages = errorMessages(section, name, target.reword?.(errors) ?? errors)
    return inside ? messages.map((message) => `"${inside}" ${message}`) : messages
  }
  const messages = [...new Set(paths.flatMap(messagesAt))]
  for (const [index, path] of paths.entries()) {
    form.marked.set(path, {
      label: caption + target.label,
      id: target.id,
      messages: index === 0 ? messages : [],
    })
  }
  return messages
}

export function errorHtml({ form }: Section, id: string, messages: readonly string[]): string {
  if (messages.length === 0) return ''
  const own = { id: `${id}-error`, class: formClass(form.type, 'mr-error') }
  return element('p', own, escapeHtml(messages.join(', ')))
}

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
    { class: formClass(form.type, 'mr-errors'), role: 'alert', tabindex: -1, autofocus: true },
    `${element('p', { class: formClass(form.type, 'mr-errors-title') }, title)}<ul>${items.join('')}</ul>`,
  )
}

/** `Title is too short`, but `Title: Pick a longer one`. */
function sentence(label: string, message: string): string {
  if (label === '') return message
  return /^\p{Ll}/u.test(message) ? `${label} ${message}` : `${label}: ${message}`
}
