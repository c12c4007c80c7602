import { jsonName } from '../../edits/reading/sent-value.js'
import { linksPrefix } from '../../edits/sent-choices.js'
import { fieldTypeOf } from '../../fields/types/registry.js'
import { originalName, zoneName } from '../../fields/values/dates.js'
import { decimalMark, decimalMarkName } from '../../fields/values/numbers.js'
import { submittedList, submittedValue } from '../../fields/values/submitted.js'
import {
  attachmentsIn,
  keptName,
  readTicket,
  removalName,
  ticketsOfUploads,
} from '../../records/attachment.js'
import { attachmentHtml } from '../../rendering/attachment-html.js'
import { attributes, hiddenInput } from '../../rendering/elements.js'
import { escapeHtml } from '../../rendering/html.js'
import { text } from '../../texts/translate.js'
import { fieldClass } from '../class-names.js'
import { pickerOf } from '../collections.js'
import { checkbox, choiceGroup, select } from './choice-controls.js'
import { choiceControls } from './choices.js'
import {
  type ControlState,
  isTypedAsText,
  shownText,
  shownTexts,
  valueText,
  zoneOf,
} from './control-state.js'
import { dependentControl } from './dependent-control.js'
import { pagedLinksControl, pickerControl } from './picker-control.js'
import { controlAttributes, listControl, textControl } from './text-control.js'

/** A field's control, with the hidden inputs that let `parseForm` read it rightly. */
export function renderControl(input: ControlState): string {
  const sendsHints = input.section.form.search === undefined && !input.passed?.disabled
  const control = dependentControl(input, visibleControl(input))
  return sendsHints
    ? emptyValue(input) +
        linkedIds(input) +
        control +
        originalMoment(input) +
        numberMark(input) +
        jsonMark(input) +
        zoneMark(input)
    : control
}

function visibleControl(input: ControlState): string {
  const picker = choiceControls.includes(input.as) && pickerOf(input.collection)
  if (picker && input.linkPage) return pagedLinksControl(input, picker, input.linkPage)
  if (picker && !input.passed?.disabled) return pickerControl(input, picker)
  switch (input.as) {
    case 'checkbox':
      return checkbox(input)
    case 'select':
    case 'multiple select':
      return select(input)
    case 'radio':
    case 'checkboxes':
      return choiceGroup(input)
    case 'file':
      return fileControl(input)
    case 'hidden':
      return hiddenControl(input)
    default:
      return input.isList ? listControl(input) : textControl(input)
  }
}

function fileControl(input: ControlState): string {
  const { section, plan, id, name, required, isList } = input
  section.form.isMultipart = true
  const accept = (plan.field.items ?? plan.field).accept?.join(',')
  const held = attachedFiles(input)
  const own = {
    type: 'file',
    id,
    name: isList ? `${name}[]` : name,
    accept,
    multiple: isList,
    required: required && held === '',
  }
  return `${held}<input${controlAttributes(input, 'mr-control', own)}/>`
}

function hiddenControl(input: ControlState): string {
  const { id, name, isList, passed } = input
  if (!isList)
    return `<input${attributes({ type: 'hidden', id, name, value: shownText(input), ...passed })}/>`
  const entries = shownTexts(input).map((value) => ({ type: 'hidden', name: `${name}[]`, value, ...passed }))
  return entries.map((entry) => `<input${attributes(entry)}/>`).join('')
}

/** A control with nothing chosen sends nothing, which would mean "unchanged". What it does send comes later, and wins. */
function emptyValue({ as, name, isList, linkPage }: ControlState): string {
  if (linkPage) return ''
  if (as === 'checkbox') return hiddenInput(name, '0')
  const mayBeSilent =
    as === 'radio' || as === 'checkboxes' || as === 'multiple select' || (as === 'hidden' && isList)
  return mayBeSilent ? hiddenInput(name, '') : ''
}

function linkedIds({ section, plan, linkedIds }: ControlState): string {
  const name = `${section.name}[${linksPrefix}${plan.name}][had][]`
  const ids = linkedIds?.length === 0 ? [''] : (linkedIds ?? [])
  return ids.map((id) => hiddenInput(name, id)).join('')
}

function originalMoment(input: ControlState): string {
  const { as, stored, plan, section, isList } = input
  if ((as !== 'date' && as !== 'datetime-local') || isList || plan.field.type === 'date') return ''
  const shown = valueText(input, stored)
  if (shown === '') return ''
  const whole = stored instanceof Date ? stored.toISOString() : stored
  const isAllShown =
    stored instanceof Date ? as !== 'date' || whole === `${shown}T00:00:00.000Z` : whole === shown
  // A local time can be ambiguous because of daylight saving, so only in UTC does the control show the whole value.
  return isAllShown && zoneOf(input) === 'UTC'
    ? ''
    : hiddenInput(`${section.name}[${originalName(plan.name)}]`, whole)
}

function zoneMark(input: ControlState): string {
  const { as, section, plan } = input
  const isAsked = as === 'datetime-local' && section.scope.visit.timeZone !== 'UTC'
  return isAsked ? hiddenInput(`${section.name}[${zoneName(plan.name)}]`, zoneOf(input)) : ''
}

function jsonMark({ isJson, section, plan }: ControlState): string {
  return isJson ? hiddenInput(`${section.name}[${jsonName(plan.name)}]`, '1') : ''
}

function numberMark(input: ControlState): string {
  const { as, plan, section, stored } = input
  const field = plan.field.items ?? plan.field
  const mayHaveDecimals =
    (fieldTypeOf(field).isNumeric && field.type !== 'integer' && field.type !== 'bigint') ||
    (field.type === 'unknown' && (as === 'number' || typeof stored === 'number'))
  if (!mayHaveDecimals || field.choices || decimalMark(section.scope.visit.language.tag) === '.') return ''
  return hiddenInput(`${section.name}[${decimalMarkName(plan.name)}]`, isTypedAsText(input) ? ',' : '.')
}

/** What an attachment's field holds, each with a box to remove it, and the uploads that wait for a save to succeed. */
function attachedFiles(input: ControlState): string {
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
