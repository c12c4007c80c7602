import type { ComponentChildren } from 'preact'
import { refreshedBy, refreshName } from '../../edits/refresh.js'
import { isJson } from '../../fields/field.js'
import type { ControlContext } from '../../fields/types/field-type.js'
import { fieldTypeOf } from '../../fields/types/registry.js'
import { isPersisted } from '../../records/subject.js'
import { type Attributes, attributes, contentHtml, element } from '../../rendering/elements.js'
import { escapeHtml, finishedHtml, markup } from '../../rendering/html.js'
import { anyTextName } from '../../search/search.js'
import { fieldClass, formClass, joinClasses } from '../class-names.js'
import { type Section, sectionsAround } from '../section.js'
import type { ControlState } from './control-state.js'
import {
  boundsOf,
  contextOf,
  isRequiredInBrowser,
  keepsText,
  shownText,
  shownTexts,
  stepOf,
} from './control-state.js'

/** What all controls have. The app's attributes win, and its class names are added. */
export function controlAttributes(
  input: ControlState,
  kind: 'mr-control' | 'mr-check',
  own: Attributes,
): string {
  const { section, passed, invalid, describedBy } = input
  const classes = joinClasses(fieldClass(section.form.type, kind, input), passed?.class)
  const all =
    passed === undefined ? own : { ...own, ...passed, class: undefined, 'aria-describedby': undefined }
  return (
    attributes(all) +
    (classes && ` class="${escapeHtml(classes)}"`) +
    (invalid ? ' aria-invalid="true"' : '') +
    (describedBy === undefined ? '' : ` aria-describedby="${escapeHtml(describedBy)}"`)
  )
}

/** A control that is typed in. */
export function textControl(input: ControlState): string {
  return lineOrArea(input, input.name, input.id, shownText(input), undefined)
}

/** One control for each entry of a list, and an empty one to add another. */
export function listControl(input: ControlState): string {
  const { section, plan, name, id } = input
  const entries = [...shownTexts(input), ''].map((text, index) =>
    lineOrArea(
      input,
      `${name}[]`,
      index === 0 ? id : `${id}-entry-${index}`,
      text,
      `${plan.label} ${index + 1}`,
    ),
  )
  return element('div', { class: fieldClass(section.form.type, 'mr-choices', input) }, entries.join(''))
}

function lineOrArea(
  input: ControlState,
  name: string,
  id: string,
  text: string,
  entryLabel: string | undefined,
): string {
  const { as, plan, section } = input
  const field = isJson(plan.field) ? plan.field : (plan.field.items ?? plan.field)
  const type = keepsText(input, text) ? as : 'text'
  const isSecret = as === 'password'
  const fieldType = fieldTypeOf(field)
  const hasLength = field.type === 'string' && !fieldType.isNumeric
  const isTypedNumber = as === 'number' && type === 'text'
  const bounds = type === 'number' ? boundsOf(input, field, text) : undefined
  const own = {
    type: as === 'textarea' ? undefined : section.form.search && plan.name === anyTextName ? 'search' : type,
    id,
    name,
    value: isSecret || as === 'textarea' || text === '' ? undefined : text,
    required: entryLabel === undefined && isRequiredInBrowser(input, text === ''),
    minlength: hasLength && field.minLength ? field.minLength : undefined,
    maxlength: hasLength ? field.maxLength : undefined,
    min: bounds?.min,
    max: bounds?.max,
    step: type === as ? stepOf(input, field, text) : undefined,
    // The keypad of an iPhone has no minus sign.
    inputmode: isTypedNumber && Number(field.min) >= 0 ? 'decimal' : undefined,
    // For the resource tests, which make up values.
    'data-mr-number': isTypedNumber && `${field.min ?? ''}..${field.max ?? ''}`,
    // Browsers would fill in the password of whoever is editing.
    autocomplete: isSecret && isPersisted(section.object) ? 'new-password' : undefined,
    spellcheck: input.isJson ? 'false' : undefined,
    ...fieldType.attributes,
    placeholder: plan.placeholder ?? fieldType.attributes.placeholder,
    'aria-label': entryLabel,
  }
  const html = controlAttributes(input, 'mr-control', own)
  // Browsers drop a line break that follows the tag.
  const control = markup(
    as === 'textarea'
      ? `<textarea${html}>${/^[\r\n]/.test(text) ? '\n' : ''}${escapeHtml(text)}</textarea>`
      : `<input${html}/>`,
  )
  const wrapped = fieldType.wrapControl(control, {
    ...contextOf(input),
    control: { as, id, text, ...refreshing(section, id) },
  })
  return finishedHtml(wrapped) ?? contentHtml(wrapped, section.scope)
}

function refreshing(
  section: Section,
  id: string,
): Pick<ControlContext['control'], 'refreshButton' | 'isRefreshed'> {
  const root = sectionsAround(section).find(({ outer }) => !outer) ?? section
  const pressed = refreshedBy(root.typed)
  function refreshButton(label: string): ComponentChildren {
    const own = {
      type: 'submit',
      name: `${root.name}[${refreshName}]`,
      value: id,
      class: joinClasses(formClass(section.form.type, 'mr-add-row'), 'mr-refresh'),
      autofocus: pressed === id,
      formnovalidate: true,
      // Turbo takes no page in answer to a form, unless it has errors.
      'data-turbo': 'false',
    }
    // Enter in a text box presses a form's first button, which must be one that saves.
    return markup(`<button type="submit" hidden></button>${element('button', own, escapeHtml(label))}`)
  }
  return { isRefreshed: pressed !== undefined, refreshButton: section.form.isGet ? undefined : refreshButton }
}
