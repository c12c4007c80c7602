import { type ComponentChildren, h, type VNode } from 'preact'
import type { FieldState } from '../core/form-type.js'
import { conflictError, conflictIn, isUntouched, storedDigest } from '../edits/shown.js'
import { childPath, fieldError } from '../fields/form-errors.js'
import { isSubmitted, readBoolean, submittedValue } from '../fields/values/submitted.js'
import type { ModelDescription } from '../records/model.js'
import { translationsField, translationsName } from '../records/model.js'
import { isPersisted } from '../records/subject.js'
import { contentHtml, element, passedAttributes } from '../rendering/elements.js'
import { escapeHtml, markup } from '../rendering/html.js'
import { choiceLabel } from '../texts/labels.js'
import type { InputOptions } from './builder.js'
import { fieldClass, joinClasses, wrapperClasses } from './class-names.js'
import { choicesOf } from './controls/choices.js'
import { type ControlState, shownText, shownTexts } from './controls/control-state.js'
import { describeControl } from './controls/describe-control.js'
import { renderControl } from './controls/render-control.js'
import { trackControl } from './controls/track-control.js'
import type { FieldPlan } from './field-plan.js'
import { errorHtml, errorPath, markErrors, pathsWithErrors } from './messages.js'
import type { ErrorList, Section } from './section.js'
import { fieldId, hasCode, shownField, startTracking, trackingOf } from './section.js'

const labelOptions = new Set(['name', 'children'])

/** Label, control, hint and errors, arranged by the form's type. */
export function renderInput(section: Section, plan: FieldPlan, props: InputOptions): VNode {
  noteOthersChange(section, plan, props)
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

/** An old `lock_version` refuses a save as a whole. This gives each field that someone else has changed its own error. */
function noteOthersChange(section: Section, plan: FieldPlan, props: InputOptions): void {
  const { form, object, typed, scope } = section
  const { name } = plan
  const earlier =
    hasCode(form.errors?.get(''), 'stale') && trackingOf(section, name)?.earlier?.values.get(name)
  if (!earlier || earlier.stored === storedDigest(object[name])) return
  // The copy of the ids keeps this trial from taking the control's own.
  const trial = describeControl({ ...section, ids: new Map() }, plan, { ...props, id: name }, false)
  const [was, value] = [wordsFor(trial), wordsFor({ ...trial, typed: undefined })]
  if (was === value) return
  const { tag } = scope.visit.language
  const error = isUntouched(earlier, submittedValue(typed, name))
    ? fieldError('changed', tag, { was, value })
    : conflictError(object[name], tag)
  form.errors?.set(errorPath(section, name), [error])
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

/** The state of a field for a label or hint that is rendered without its control. */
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

/** Adds the other editor's value to a conflict's message, formatted as the field's control would show it. */
function withTheirValue(input: ControlState, errors: ErrorList): ErrorList {
  return errors.map((error) => {
    const conflict = conflictIn(error)
    if (!conflict || typeof error === 'string' || input.as === 'password') return error
    const value = wordsFor({ ...input, stored: conflict.value, typed: undefined })
    return { ...error, code: value === '' ? 'conflict_blank' : 'conflict_value', values: { value } }
  })
}

function wordsFor(input: ControlState): string {
  const { as, section, plan, isList } = input
  if (as === 'checkbox')
    return choiceLabel(section.scope.visit, section.place, plan.name, readBoolean(shownText(input)) === true)
  const texts = isList ? shownTexts(input) : [shownText(input)].filter(Boolean)
  const hasChoices = as === 'select' || as === 'radio' || as === 'checkboxes' || as === 'multiple select'
  const labels = hasChoices ? choicesOf(input) : undefined
  return texts
    .map((text) => labels?.get(text) ?? (as === 'datetime-local' ? text.replace('T', ' ') : text))
    .join(', ')
}

export function isTranslated({ model, form, isInColumn, object }: Section, name: string): boolean {
  return (
    !form.isGet &&
    !isInColumn &&
    model?.translated.has(name) === true &&
    model.takes(name, isPersisted(object))
  )
}

/** A control for each language, which shows that language's own text and never a fallback. */
export function renderTranslated(outer: Section, plan: FieldPlan, props: InputOptions): ComponentChildren {
  const { languages } = outer.model as ModelDescription
  const key = translationsName(plan.name)
  const object = (outer.object[key] ?? {}) as Section['object']
  const sent = submittedValue(outer.typed, key)
  const typed = isSubmitted(sent) ? sent : undefined
  const schema = translationsField(plan.field, languages)
  const section: Section = {
    ...outer,
    outer,
    object,
    model: undefined,
    schema,
    typed,
    tracking: trackingOf(outer, plan.name) && startTracking(object, typed),
    isInColumn: true,
    key,
    name: `${outer.name}[${key}]`,
    id: `${outer.id}_${plan.name}`,
    path: childPath(outer.path, key),
    ids: new Map(),
  }
  const names = new Intl.DisplayNames(outer.scope.visit.language.tag, { type: 'language' })
  const label = typeof props.label === 'string' ? props.label : plan.label
  const inputs = languages.all.map((tag, index) => {
    const own = {
      ...plan,
      name: tag,
      field: schema.fields?.get(tag) ?? plan.field,
      required: plan.required && index === 0,
      label: languages.all.length > 1 ? `${label} (${names.of(tag)})` : label,
    }
    const first = index === 0
    const options = {
      dir: 'auto',
      ...props,
      name: tag,
      lang: tag,
      label: own.label,
      id: first ? props.id : undefined,
      required: first ? props.required : false,
      value: first ? props.value : undefined,
    }
    return renderInput(section, own, options as InputOptions)
  })
  return [inputs, markup(shownField(section))]
}
