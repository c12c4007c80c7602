import { refreshName } from '../../edits/refresh.js'
import { element } from '../../rendering/elements.js'
import { escapeHtml } from '../../rendering/html.js'
import { text } from '../../texts/translate.js'
import { fieldClass, formClass } from '../class-names.js'
import { sectionsAround } from '../section.js'
import type { ControlState } from './control-state.js'

/** Wraps a control whose choices depend on other fields in what `browser/dependent.ts` needs to keep them current. */
export function dependentControl(input: ControlState, control: string): string {
  const { section, dependence } = input
  if (!dependence || input.passed?.disabled || input.as === 'hidden') return control
  const { url, row, names } = dependence
  const sections = sectionsAround(section).map(({ name }) => name)
  const classes = [
    fieldClass(section.form.type, 'mr-choice', input),
    fieldClass(section.form.type, 'mr-check', input),
  ]
  const settings = {
    url,
    row,
    names,
    sections,
    classes,
    name: input.isList ? `${input.name}[]` : input.name,
    isList: input.isList,
  }
  section.scope.visit.needsScript = true
  return element(
    'div',
    { 'data-mr-dependent': url && JSON.stringify(settings) },
    control + refreshButton(input, `${sections.at(-1)}[${refreshName}]`),
  )
}

/** Without JavaScript, it sends the form, which comes back unsaved. The form of an action comes back only with errors. */
function refreshButton({ section: { form, scope, place } }: ControlState, name: string): string {
  if (form.hasOwnSchema) return ''
  const own = {
    type: 'submit',
    name,
    value: '1',
    formnovalidate: true,
    class: formClass(form.type, 'mr-refresh'),
  }
  // Enter in a text box presses a form's first button, which has to be one that saves.
  const save = element('button', { type: 'submit', hidden: true }, '')
  return `<noscript>${save}${element('button', own, escapeHtml(text(scope.visit, place, 'button_refresh_choices')))}</noscript>`
}
