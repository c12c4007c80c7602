import { type ComponentChildren, h, type VNode } from 'preact'
import type { FieldState } from '../core/form-type.js'
import { contentHtml, element, passedAttributes } from '../rendering/elements.js'
import { escapeHtml, markup } from '../rendering/html.js'
import type { InputOptions } from './builder.js'
import { fieldClass, joinClasses, wrapperClasses } from './class-names.js'
import { withTheirValue } from './controls/conflict-message.js'
import type { ControlState } from './controls/control-state.js'
import { describeControl } from './controls/describe-control.js'
import { renderControl } from './controls/render-control.js'
import { trackControl } from './controls/track-control.js'
import { errorHtml, errorPath, markErrors, pathsWithErrors } from './messages/field-errors.js'
import type { FieldPlan } from './planning/field-plan.js'
import type { Section } from './sections/form.js'
import { fieldId } from './sections/ids.js'

const labelOptions = new Set(['name', 'children'])

/** Label, control, hint and errors, arranged by the form's type. */
export function renderInput(section: Section, plan: FieldPlan, props: InputOptions): VNode {
  const paths = pathsWithErrors(section, plan.name)
  const input = trackControl(describeControl(section, plan, props, paths.length > 0), props.value)
  const control = renderControl(input)
  const { as, id, required, invalid, grouped } = input
  if (as === 'hidden') return markup(control)

  const { type } = section.form
  const label = labelHtml(input, props.label ?? plan.label)
  const hint = hintHtml(section, input, id, input.hint)
  const error = invalid ? inputErrors(input, paths, props) : ''
  const classes = joinClasses(wrapperClasses(type, input), props.fieldClass)
  if (type.Field) {
    const parts = { label: part(label), control: part(control), hint: part(hint), error: part(error) }
    return h(type.Field, {
      name: plan.name,
      as,
      required,
      invalid,
      grouped,
      class: classes,
      ...parts,
    }) as VNode
  }
  const tag = grouped ? 'fieldset' : 'div'
  const labelled = as === 'checkbox' ? control + label : label + control
  return markup(`<${tag} class="${escapeHtml(classes)}">${labelled}${hint}${error}</${tag}>`)
}

function part(html: string): VNode | null {
  return html === '' ? null : markup(html)
}

function inputErrors(input: ControlState, paths: readonly string[], props: InputOptions): string {
  const { section, plan, id } = input
  const label = typeof props.label === 'string' ? props.label : plan.label
  const messages = markErrors(section, paths, {
    name: plan.name,
    label,
    id,
    reword: (errors) => withTheirValue(input, errors),
  })
  return props.error === false ? '' : errorHtml(section, id, messages)
}

function labelHtml(input: ControlState, label: ComponentChildren): string {
  if (label === false) return ''
  const { section, id, grouped } = input
  const classes = escapeHtml(fieldClass(section.form.type, 'mr-label', input))
  const content = contentHtml(label, section.scope)
  return grouped
    ? `<legend class="${classes}">${content}</legend>`
    : `<label for="${escapeHtml(id)}" class="${classes}">${content}</label>`
}

function hintHtml({ form, scope }: Section, state: FieldState, id: string, hint: ComponentChildren): string {
  if (!hint) return ''
  return element(
    'p',
    { id: `${id}-hint`, class: fieldClass(form.type, 'mr-hint', state) },
    contentHtml(hint, scope),
  )
}

/** For a label or a hint that stands alone. */
function plannedState(section: Section, { name, control, required }: FieldPlan): FieldState {
  return { as: control, required, invalid: pathsWithErrors(section, name).length > 0, grouped: false }
}

export function renderLabel(
  section: Section,
  plan: FieldPlan,
  props: { children?: ComponentChildren },
): string {
  const passed = passedAttributes(props, labelOptions)
  const classes = joinClasses(
    fieldClass(section.form.type, 'mr-label', plannedState(section, plan)),
    passed?.class,
  )
  const own = { for: fieldId(section, plan.name), ...passed, class: classes }
  return element('label', own, contentHtml(props.children ?? plan.label, section.scope))
}

export function renderHint(section: Section, plan: FieldPlan, children: ComponentChildren): string {
  return hintHtml(section, plannedState(section, plan), fieldId(section, plan.name), children ?? plan.hint)
}

export function renderError(section: Section, name: string, label: string): string {
  const paths = pathsWithErrors(section, name)
  if (paths.length === 0) return ''
  const id = fieldId(section, name)
  // The summary leads to the control, which may come later. The record as a whole has none.
  const known = section.form.marked.get(errorPath(section, name))
  const messages =
    known?.messages ?? markErrors(section, paths, { name, label, id: name ? id : `${id}-error` })
  return errorHtml(section, id, messages)
}
