import { attributes } from '../../rendering/elements.js'
import { escapeHtml } from '../../rendering/html.js'
import { text } from '../../texts/translate.js'
import { fieldClass } from '../class-names.js'
import { findPrefix, type Picker } from '../sections/picker.js'
import { choiceGroup, select } from './choice-controls.js'
import { soughtText } from './choices.js'
import type { ControlState } from './control-state.js'

/**
 * A search box, with a select or checkboxes for what is chosen and what was found. Without JavaScript the form carries
 * the search. The browser script makes a combobox of the two.
 */
export function pickerControl(input: ControlState, picker: Picker): string {
  const { section, plan, id, isList } = input
  const { visit } = section.scope
  const say = (key: string, values?: Record<string, string>): string =>
    text(visit, section.place, key, values)
  const classOf = (name: 'mr-control' | 'mr-hint' | 'mr-choice' | 'mr-check'): string =>
    fieldClass(section.form.type, name, input)
  picker.isShown = true
  visit.needsScript = true

  const sought = soughtText(input)
  const found = sought === undefined ? undefined : picker.matches.get(sought)
  const hint = found
    ? say(found.length > 0 ? 'picker_matches' : 'index_no_match', { text: sought as string })
    : say('picker_hint')
  const box = attributes({
    type: 'search',
    id: isList ? id : `${id}-search`,
    name: `${section.name}[${findPrefix}${plan.name}]`,
    class: classOf('mr-control'),
    autocomplete: 'off',
    placeholder: plan.placeholder ?? say('button_search'),
    'aria-label': say('picker_label', { label: plan.label }),
    'aria-describedby': `${id}-picker`,
    'aria-required': input.required && !isList ? 'true' : undefined,
  })
  const own = attributes({
    class: 'mr-picker',
    'data-mr-picker': picker.url,
    'data-mr-none': say('index_no_match'),
    'data-mr-failed': say('picker_failed'),
    'data-mr-name': isList ? `${input.name}[]` : undefined,
    'data-mr-classes': isList ? `${classOf('mr-choice')}|${classOf('mr-check')}` : undefined,
  })
  // A browser must let a search through while nothing is chosen.
  const choices = isList
    ? choiceGroup({ ...input, id: `${id}-chosen` })
    : select({ ...input, required: false, insists: false, blank: input.blank || true })
  const status = `<p${attributes({ id: `${id}-picker`, class: classOf('mr-hint'), role: 'status' })}>${escapeHtml(hint)}</p>`
  return `<div${own}><input${box}/>${status}${choices}</div>`
}
