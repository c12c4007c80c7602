import { jsonName } from '../../edits/reading/sent-value.js'
import { originalName } from '../../fields/values/moments.js'
import { decimalMark, plainNumberName } from '../../fields/values/read-number.js'
import { zoneName } from '../../fields/values/time-zones.js'
import { attributes, hiddenInput } from '../../rendering/elements.js'
import { pickerOf } from '../sections/picker.js'
import { attachedFiles } from './attached-files.js'
import { checkbox, choiceGroup, select } from './choice-controls.js'
import { choiceControls } from './choices.js'
import type { ControlState } from './control-state.js'
import { keepsText } from './limits.js'
import { pickerControl } from './picker-control.js'
import { controlAttributes, listControl, textControl } from './text-control.js'
import { shownText, shownTexts, valueText, zoneOf } from './value-text.js'

/** A field's control, with the hidden inputs that let `parseForm` read it rightly. */
export function renderControl(input: ControlState): string {
  const sendsHints = input.section.form.search === undefined && !input.passed?.disabled
  const control = visibleControl(input)
  return sendsHints
    ? emptyValue(input) +
        control +
        originalMoment(input) +
        plainNumberMark(input) +
        jsonMark(input) +
        zoneMark(input)
    : control
}

function visibleControl(input: ControlState): string {
  const picker = choiceControls.includes(input.as) && !input.passed?.disabled && pickerOf(input.collection)
  if (picker) return pickerControl(input, picker)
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
function emptyValue({ as, name, isList }: ControlState): string {
  if (as === 'checkbox') return hiddenInput(name, '0')
  const mayBeSilent =
    as === 'radio' || as === 'checkboxes' || as === 'multiple select' || (as === 'hidden' && isList)
  return mayBeSilent ? hiddenInput(name, '') : ''
}

function originalMoment(input: ControlState): string {
  const { as, stored, plan, section, isList } = input
  if ((as !== 'date' && as !== 'datetime-local') || isList || plan.field.type === 'date') return ''
  const shown = valueText(input, stored)
  if (shown === '') return ''
  const whole = stored instanceof Date ? stored.toISOString() : stored
  const isAllShown =
    stored instanceof Date ? as !== 'date' || whole === `${shown}T00:00:00.000Z` : whole === shown
  // The clocks of most zones show some times twice.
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

function plainNumberMark(input: ControlState): string {
  const { as, plan, section } = input
  const { type, choices } = plan.field.items ?? plan.field
  const mayHaveDecimals =
    type === 'number' || (type === 'unknown' && (as === 'number' || typeof input.stored === 'number'))
  if (!mayHaveDecimals || choices || as === 'text' || decimalMark(section.scope.visit.language.tag) === '.')
    return ''
  const isPlain = shownTexts(input).every((text) => keepsText(input, text))
  return isPlain ? hiddenInput(`${section.name}[${plainNumberName(plan.name)}]`, '1') : ''
}
