import { submittedList, submittedValue } from '../../fields/values/submitted.js'
import {
  attachmentsIn,
  keptName,
  readTicket,
  removalName,
  ticketsOfUploads,
} from '../../records/attachment.js'
import { attachmentHtml } from '../../rendering/attachment-html.js'
import { attributes } from '../../rendering/elements.js'
import { escapeHtml } from '../../rendering/html.js'
import { text } from '../../texts/translate.js'
import { fieldClass } from '../class-names.js'
import type { ControlState } from './control-state.js'

/** What an attachment's field holds, each with a box to remove it, and the uploads that wait for a save to succeed. */
export function attachedFiles(input: ControlState): string {
  const { section, plan, stored, typed, isList } = input
  const { scope, place, object, model, form } = section
  if (!model?.attachments.has(plan.name)) return ''
  const sent = (name: string): readonly unknown[] => submittedList(submittedValue(section.typed, name))
  function box(name: string, value: string, checked: boolean, label: string, fullLabel?: string): string {
    const own = {
      type: 'checkbox',
      name: `${section.name}[${name}][]`,
      value,
      checked,
      class: fieldClass(form.type, 'mr-check', input),
      'aria-label': fullLabel,
    }
    return `<label class="${escapeHtml(fieldClass(form.type, 'mr-choice', input))}"><input${attributes(own)}/>${escapeHtml(label)}</label>`
  }
  const remove = text(scope.visit, place, 'button_remove_row')
  const removal = removalName(plan.name)
  const isRemovable = (isList || !plan.required) && !input.passed?.disabled
  const saved = attachmentsIn(stored).map(
    (each) =>
      attachmentHtml(scope, object, each) +
      (isRemovable
        ? box(removal, each.id, sent(removal).includes(each.id), remove, `${remove}: ${each.name}`)
        : ''),
  )
  const tickets = [
    ...new Set([
      ...sent(keptName(plan.name)),
      ...submittedList(typed).map((file) => ticketsOfUploads.get(file as Blob)),
    ]),
  ].filter(readTicket) as string[]
  const waiting = (isList ? tickets : tickets.slice(-1)).map((ticket) =>
    box(keptName(plan.name), ticket, true, readTicket(ticket)?.name || plan.label),
  )
  const items = [...saved, ...waiting].map((item) => `<li>${item}</li>`)
  return items.length === 0 ? '' : `<ul class="mr-files">${items.join('')}</ul>`
}
