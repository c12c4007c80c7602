import { asSent } from '../../edits/shown.js'
import { readBoolean } from '../../fields/values/submitted.js'
import { element } from '../../rendering/elements.js'
import { escapeHtml } from '../../rendering/html.js'
import { fieldClass } from '../class-names.js'
import { blankLabel, type Choices, choicesOf } from './choices.js'
import { type ControlState, isRequiredInBrowser, shownText, shownTexts } from './control-state.js'
import { controlAttributes } from './text-control.js'

export function checkbox(input: ControlState): string {
  const { id, name, required } = input
  const checked = readBoolean(shownText(input)) === true
  return `<input${controlAttributes(input, 'mr-check', { type: 'checkbox', id, name, value: '1', checked, required })}/>`
}

export function select(input: ControlState): string {
  const { id, name, isList } = input
  const listed = choicesOf(input)
  const chosen = chosenOf(input, () => listed)
  const isEmpty = ![...chosen].some((value) => value !== '' && listed.has(value))
  const hasBlank = !isList && offersBlank(input, !listed.has([...chosen][0] as string))
  // Without JavaScript, the form of an action gets other choices only by being sent.
  const required =
    isRequiredInBrowser(input, isEmpty) && !(input.dependence && input.section.form.hasOwnSchema)
  let options = ''
  for (const [value, label] of hasBlank ? withBlank(input, listed) : listed) {
    options += `<option value="${escapeHtml(value)}"${chosen.has(value) ? ' selected' : ''}>${escapeHtml(label)}</option>`
  }
  const own = { id, name: isList ? `${name}[]` : name, multiple: isList, required }
  return `<select${controlAttributes(input, 'mr-control', own)}>${options}</select>`
}

/** Without a blank choice, a browser takes the first one. With one, a default could be had by choosing nothing. */
function offersBlank(
  { blank, required, isUntouched, plan: { field } }: ControlState,
  lacksChoice: boolean,
): boolean {
  if (blank !== undefined) return blank !== false || (lacksChoice && isUntouched)
  return lacksChoice || (!required && (field.nullable || field.default === undefined))
}

/** Radio buttons or checkboxes. The first has the field's id, so that a link to the field leads to it. */
export function choiceGroup(input: ControlState): string {
  const { section, isList, blank } = input
  const listed = choicesOf(input)
  const chosen = chosenOf(input, () => listed)
  const labelClass = fieldClass(section.form.type, 'mr-choice', input)
  const items = [...(blank && !isList ? withBlank(input, listed) : listed)].map(([value, label], index) => {
    const id = index === 0 ? input.id : `${input.id}-choice-${index}`
    const own = {
      type: isList ? 'checkbox' : 'radio',
      id,
      name: isList ? `${input.name}[]` : input.name,
      value,
      checked: chosen.has(value),
      // `required` on checkboxes would demand that every one is ticked.
      required: !isList && isRequiredInBrowser(input, chosen.has('')),
    }
    const control = `<input${controlAttributes(input, 'mr-check', own)}/>`
    return element('label', { for: id, class: labelClass }, `${control} ${escapeHtml(label)}`)
  })
  return element('div', { class: fieldClass(section.form.type, 'mr-choices', input) }, items.join(''))
}

function withBlank(input: ControlState, choices: Choices): Choices {
  return choices.has('') ? choices : new Map([['', blankLabel(input)], ...choices])
}

/**
 * The selected values. `choices` is lazy, because few values need it and labelling the choices is most of a select's
 * work.
 */
export function chosenOf(input: ControlState, choices: () => Choices): ReadonlySet<string> {
  // A choice with a line break comes back with the browser's own.
  const listed = (text: string): string =>
    (text.includes('\r') &&
      !choices().has(text) &&
      [...choices().keys()].find((each) => asSent(each) === asSent(text))) ||
    text
  if (input.isList) return new Set(shownTexts(input).map(listed))
  const text = listed(shownText(input))
  // A boolean may come as `1`, from a link or from a database without the type.
  const asBoolean =
    input.plan.field.type === 'boolean' && !choices().has(text) ? readBoolean(text) : undefined
  return new Set([String(asBoolean ?? text)])
}
