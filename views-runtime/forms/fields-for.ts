import type { ComponentChildren } from 'preact'
import { modelOf } from '../model.js'
import type { Place } from '../place.js'
import type { Field } from '../schema/field.js'
import { pathBelow } from '../schema/read-input.js'
import { isSubmitted, type Submitted, submittedValue } from '../schema/submitted.js'
import { enterScope, otherScope, type Scope } from '../scope.js'
import { isCollection } from '../subject.js'
import { text } from '../texts/translate.js'
import { buildRecord } from '../views/build-record.js'
import type { FieldsForOptions, FormBuilder } from './builder.js'
import { formClass } from './class-names.js'
import { type Attributes, contentHtml, element, hiddenInput } from './elements.js'
import { hasCode } from './error-index.js'
import { FormChildrenError, InvalidFieldError } from './errors.js'
import { errorHtml, markErrors } from './field-errors.js'
import { type Section, sectionsAround } from './form.js'
import { idPart, uniqueId } from './ids.js'
import { fieldLabel } from './labels.js'
import { savedId, versionField } from './record-fields.js'
import { renderSection } from './render-section.js'
import { blankRow, type Row, rowsOf } from './rows.js'

/** A field that holds a record or rows. */
interface Nesting {
  readonly outer: Section
  readonly props: FieldsForOptions
  readonly field: Field | undefined
  readonly label: string
  /** What the field holds, as a subject. */
  readonly scope: Scope
  readonly place: Place
  readonly createBuilder: (section: Section) => FormBuilder
}

/** How many levels of one recursive association can be added before the form is saved. */
const templateLevels = 3

export function renderFieldsFor(
  outer: Section,
  props: FieldsForOptions,
  createBuilder: Nesting['createBuilder'],
): string {
  const { name, children } = props
  if (typeof children !== 'function') throw new FormChildrenError(`<f.FieldsFor name="${name}">`)
  const { visit } = outer.scope
  const field = outer.schema?.fields?.get(name)
  const held = outer.object[name] || undefined
  if (held !== undefined && typeof held !== 'object') {
    throw new InvalidFieldError(
      `"${name}"`,
      outer.place.resource,
      `holds no record. Write <f.Input name="${name}" />.`,
    )
  }
  const typed = submittedValue(outer.typed, name)
  const isMany = holdsMany(outer, name, field, held)
  const scope = otherScope(outer.scope, held ?? (isMany ? [] : {}))
  const label = typeof props.label === 'string' ? props.label : fieldLabel(visit, outer.place, name)
  const nesting = { outer, props, field, label, scope, place: placeOf(outer, name, scope), createBuilder }
  return isMany ? renderRows(nesting, typed) : renderOne(nesting, held, typed)
}

function holdsMany({ scope }: Section, name: string, field: Field | undefined, held: unknown): boolean {
  if (field?.type === 'array' || field?.type === 'object') return field.type === 'array'
  return held === undefined ? scope.visit.site.inflector.singular(name) !== name : isCollection(held)
}

function placeOf({ object, place }: Section, name: string, { visit: { site }, names }: Scope): Place {
  const resource =
    modelOf(object)?.associations?.get(name)?.target.name ??
    names.find((each) => site.resources.has(each)) ??
    names[0] ??
    site.inflector.plural(name)
  return site.place(resource, place.context)
}

function renderOne(nesting: Nesting, record: object | undefined, typed: unknown): string {
  const { outer, props, field, label } = nesting
  const row = {
    ...blankRow,
    record,
    typed: isSubmitted(typed) ? typed : undefined,
    id: record && savedId(record),
  }
  const isOptional = record === undefined && field !== undefined && (field.optional || field.nullable)
  const section = {
    ...nestedSection(nesting, row, undefined, `${label}: `),
    isOptional: isOptional || outer.isOptional,
  }
  const own = { class: formClass(outer.form.type, 'mr-group') }
  return withErrors(outer, section.path, label, props.name, 'fieldset', own, legend(nesting), () =>
    fieldsOf(nesting, section, row),
  )
}

function renderRows(nesting: Nesting, typed: unknown): string {
  const { outer, props, field, label, scope } = nesting
  const { form } = outer
  const { name, min = field?.minLength ?? 0, max = field?.maxLength } = props
  const path = pathBelow(outer.path, name)
  const rows = rowsOf([...(scope.collection ?? [])], typed, hasCode(form.errors?.get(path), 'unknown_row'))
  let count = rows.filter((row) => !row.isRemoved).length
  for (; count < min && !isTooDeep(nesting); count++) rows.push(blankRow)

  const own = {
    class: formClass(form.type, 'mr-rows'),
    'data-mr-rows': true,
    'data-mr-min': min || undefined,
    'data-mr-max': max,
  }
  return withErrors(outer, path, label, name, 'fieldset', own, legend(nesting), () => {
    let number = 0
    const html = rows.map((row, index) =>
      row.isRemoved
        ? removedRow(`${outer.name}[${name}][${index}]`, row)
        : renderRow(nesting, row, String(index), `${label} ${++number}`, count <= min),
    )
    // Without it, a list whose last row was removed would count as not sent.
    const none = hiddenInput(`${outer.name}[${name}]`, '')
    return none + html.join('') + adder(nesting, count >= (max ?? Number.POSITIVE_INFINITY))
  })
}

function renderRow(nesting: Nesting, row: Row, index: string, label: string, isAtMin: boolean): string {
  const { outer, props } = nesting
  const section = nestedSection(nesting, row, index, `${label}: `)
  const own = { class: formClass(outer.form.type, 'mr-row'), 'data-mr-row': section.name }
  return withErrors(
    outer,
    section.path,
    label,
    props.name,
    'div',
    own,
    '',
    () => fieldsOf(nesting, section, row) + rowButton(nesting, 'remove', isAtMin),
  )
}

/** As the script leaves a removed row. */
function removedRow(name: string, { id }: Row): string {
  if (id === undefined) return ''
  const fields = hiddenInput(`${name}[id]`, id) + hiddenInput(`${name}[_destroy]`, '1')
  return element('div', { 'data-mr-row': name, hidden: true }, fields)
}

/** The pattern for a new row, and the button that copies it. Each level of patterns has its own placeholder. */
function adder(nesting: Nesting, isAtMax: boolean): string {
  if (nesting.props.add === false || isTooDeep(nesting)) return ''
  const index = `__row${sectionsAround(nesting.outer).length}__`
  const template = element(
    'template',
    { 'data-mr-index': index },
    renderRow(nesting, blankRow, index, nesting.label, false),
  )
  return template + rowButton(nesting, 'add', isAtMax)
}

function isTooDeep({ outer, props }: Nesting): boolean {
  return (
    sectionsAround(outer).filter(({ key, isNew }) => isNew && key === props.name).length >= templateLevels
  )
}

function rowButton({ outer, props, place }: Nesting, kind: 'add' | 'remove', disabled: boolean): string {
  if (props[kind] === false) return ''
  const { scope, form } = outer
  scope.visit.needsScript = true
  const own = {
    type: 'button',
    class: formClass(form.type, `mr-${kind}-row`),
    [`data-mr-${kind}`]: true,
    disabled,
  }
  const label: ComponentChildren = props[kind] === true ? undefined : props[kind]
  return element('button', own, contentHtml(label ?? text(scope.visit, place, `button_${kind}_row`), scope))
}

function legend({ outer, props, label }: Nesting): string {
  if (props.label === false) return ''
  return element(
    'legend',
    { class: formClass(outer.form.type, 'mr-legend') },
    contentHtml(props.label ?? label, outer.scope),
  )
}

/** An element around fields, which starts with the errors of the list, row or record as a whole. */
function withErrors(
  outer: Section,
  path: string,
  label: string,
  name: string,
  tag: string,
  own: Attributes,
  heading: string,
  content: () => string,
): string {
  if (!outer.form.errors?.has(path)) return element(tag, own, heading + content())
  const id = uniqueId(outer.scope.visit, `${outer.id}_${idPart(name)}`)
  const error = errorHtml(outer, id, markErrors(outer, [path], { name, label, id }))
  return element(tag, { ...own, id, 'aria-describedby': `${id}-error` }, heading + error + content())
}

function fieldsOf({ props, createBuilder }: Nesting, section: Section, { id }: Row): string {
  const idField = id === undefined ? '' : hiddenInput(`${section.name}[id]`, id)
  return (
    idField +
    renderSection(section.scope, () => props.children(createBuilder(section))) +
    versionField(section)
  )
}

function nestedSection(nesting: Nesting, row: Row, index: string | undefined, caption: string): Section {
  const { outer, props, field, scope, place } = nesting
  const object = (row.record ?? props.build?.() ?? buildRecord(scope, place)) as Submitted
  const described = index === undefined ? field : field?.items
  const steps = index === undefined ? [props.name] : [props.name, index]
  return {
    form: outer.form,
    outer,
    scope: enterScope(scope, place, object),
    place,
    object,
    schema: described?.type === 'object' ? described : modelOf(object)?.schema,
    typed: row.typed,
    key: props.name,
    name: `${outer.name}[${steps.join('][')}]`,
    id: `${outer.id}_${idPart(steps.join('_'))}`,
    path: pathBelow(outer.path, steps.join('.')),
    caption: outer.caption + caption,
    isNew: row.record === undefined && row.typed === undefined,
    isOptional: false,
    ids: new Map(),
  }
}
