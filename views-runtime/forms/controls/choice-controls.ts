import { escapeHtml } from '../../html.js'
import { readBoolean } from '../../schema/read-text.js'
import { fieldClass } from '../class-names.js'
import { element } from '../elements.js'
import { blankLabel, type Choices, choicesOf } from './choices.js'
import type { Input } from './input.js'
import { controlAttributes } from './text-control.js'
import { shownText, shownTexts } from './value-text.js'

export function checkbox(input: Input): string {
  const { id, name, required } = input
  const checked = readBoolean(shownText(input)) === true
  return `<input${controlAttributes(input, 'mr-check', { type: 'checkbox', id, name, value: '1', checked, required })}/>`
}

export function select(input: Input): string {
  const { id, name, required, isList, blank } = input
  const listed = choicesOf(input)
  const chosen = chosenOf(input, listed)
  const hasBlank =
    !isList && (blank === undefined ? !required || !listed.has([...chosen][0] as string) : blank !== false)
  let options = ''
  for (const [value, label] of hasBlank ? withBlank(input, listed) : listed) {
    options += `<option value="${escapeHtml(value)}"${chosen.has(value) ? ' selected' : ''}>${escapeHtml(label)}</option>`
  }
  const own = { id, name: isList ? `${name}[]` : name, multiple: isList, required }
  return `<select${controlAttributes(input, 'mr-control', own)}>${options}</select>`
}

/** Radio buttons or checkboxes. The first has the field's id, so that a link to the field leads to it. */
export function choiceGroup(input: Input): string {
  const { section, isList, blank } = input
  const listed = choicesOf(input)
  const chosen = chosenOf(input, listed)
  const labelClass = fieldClass(section.form.type, 'mr-choice', input)
  const items = [...(blank && !isList ? withBlank(input, listed) : listed)].map(([value, label], index) => {
    const id = index === 0 ? input.id : `${input.id}-choice-${index}`
    const own = {
      type: isList ? 'checkbox' : 'radio',
      id,
      name: isList ? `${input.name}[]` : input.name,
      value,
      checked: chosen.has(value),
      // On checkboxes it would ask for all of them.
      required: input.required && !isList,
    }
    const control = `<input${controlAttributes(input, 'mr-check', own)}/>`
    return element('label', { for: id, class: labelClass }, `${control} ${escapeHtml(label)}`)
  })
  return element('div', { class: fieldClass(section.form.type, 'mr-choices', input) }, items.join(''))
}

function withBlank(input: Input, choices: Choices): Choices {
  return choices.has('') ? choices : new Map([['', blankLabel(input)], ...choices])
}

function chosenOf(input: Input, choices: Choices): ReadonlySet<string> {
  if (input.isList) return new Set(shownTexts(input))
  const text = shownText(input)
  // A boolean may come as `1`, from a link or from a database without the type.
  const asBoolean = input.plan.field.type === 'boolean' && !choices.has(text) ? readBoolean(text) : undefined
  return new Set([String(asBoolean ?? text)])
}
