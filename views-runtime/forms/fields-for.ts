import type { Place } from '../core/place.js'
import { otherScope, type Scope } from '../core/scope.js'
import { type RowRules, rowsIn, savedKey } from '../edits/match-rows.js'
import { isConflict, shownIn, shownName, writeShown } from '../edits/shown.js'
import type { Field } from '../fields/field.js'
import { childPath } from '../fields/form-errors.js'
import { isSubmitted, submittedValue } from '../fields/values/submitted.js'
import { isChosen, maxFormRows, modelOf } from '../records/model.js'
import { isCollection } from '../records/subject.js'
import { contentHtml, element, hiddenInput } from '../rendering/elements.js'
import { fieldLabel } from '../texts/labels.js'
import { text } from '../texts/translate.js'
import type { FieldsForOptions } from './builder.js'
import { formClass } from './class-names.js'
import { FormChildrenError, InvalidFieldError } from './errors.js'
import {
  blankRow,
  type FormRow,
  isSavedRow,
  keyField,
  type Nesting,
  nestedFields,
  nestedSection,
  opening,
  rowsOf,
} from './nested-rows.js'
import { firstRowOf, RowPage } from './row-page.js'
import { hasCode, type Section, sectionsAround, trackingOf } from './section.js'

export function renderFieldsFor(
  outer: Section,
  props: FieldsForOptions,
  createBuilder: Nesting['createBuilder'],
): string {
  const { name, children } = props
  if (typeof children !== 'function') throw new FormChildrenError(`<f.FieldsFor name="${name}">`)
  const listed = outer.schema?.fields?.get(name)
  const field = listed?.structure ?? listed
  const unloaded = unloadedCount(outer, name)
  const held = unloaded ? [] : heldIn(outer, name, field)
  const isMany = holdsMany(outer, name, field, held)
  const scope = otherScope(outer.scope, held ?? (isMany ? [] : {}))
  const label = typeof props.label === 'string' ? props.label : fieldLabel(scope.visit, outer.place, name)
  const place = placeOf(outer, name, scope)
  const nesting = { outer, props, field, label, scope, place, rules: rulesFor(outer, name), createBuilder }
  const typed = submittedValue(outer.typed, name)
  return isMany ? renderRowList(nesting, typed, unloaded) : renderRecord(nesting, held, typed)
}

/** The length of a list that is too long to be loaded before the user asks for its rows. Otherwise 0. */
function unloadedCount(outer: Section, name: string): number {
  const { object } = outer
  const model = modelOf(object)
  const isUnloaded = model?.associations?.get(name)?.kind === 'hasMany' && !Object.hasOwn(object, name)
  if (!isUnloaded || firstRowOf(outer, name) !== undefined) return 0
  const count = Number(model?.peek(object, `${name}_count`))
  return count > maxFormRows ? count : 0
}

/** A stored value that does not have the schema's shape gets no controls, and stays as it is until some are filled. */
function heldIn({ object, place }: Section, name: string, field: Field | undefined): object | undefined {
  const held = object[name] || undefined
  if (field?.type === 'array') return isCollection(held) ? held : undefined
  if (field?.type === 'object') return isSubmitted(held) ? held : undefined
  if (held === undefined || typeof held === 'object') return held
  throw new InvalidFieldError(
    `"${name}"`,
    place.resource,
    `holds no record. Write <f.Input name="${name}" />.`,
  )
}

function rulesFor({ model, object, isInColumn }: Section, name: string): RowRules {
  const association = model?.associations?.get(name)
  return {
    model: association?.target,
    tie:
      association && !isChosen(association)
        ? { [association.foreignKey]: object[association.references] }
        : undefined,
    isInColumn: model ? !association : isInColumn,
  }
}

function holdsMany({ scope }: Section, name: string, field: Field | undefined, held: unknown): boolean {
  if (field?.type === 'array' || field?.type === 'object') return field.type === 'array'
  return held === undefined ? scope.visit.site.inflector.singular(name) !== name : isCollection(held)
}

/** Plain objects belong to the resource that the field is named for. */
function placeOf({ object, place }: Section, name: string, { visit: { site }, names }: Scope): Place {
  const resource =
    modelOf(object)?.associations?.get(name)?.target.name ??
    names.find((each) => site.resources.has(each)) ??
    names[0] ??
    site.inflector.plural(name)
  return site.place(resource, place.context)
}

function renderRecord(nesting: Nesting, record: object | undefined, typed: unknown): string {
  const { label } = nesting
  const row = {
    record,
    typed: isSubmitted(typed) ? typed : undefined,
    key: record && savedKey(record),
    isWanted: record !== undefined && !isSavedRow(record, nesting.rules),
    isRemoved: false,
  }
  const section = nestedSection(nesting, row, label)
  const own = { class: formClass(section.form.type, 'mr-group') }
  return `${opening(nesting, 'fieldset', own, { path: section.path, label })}${nestedFields(nesting, section, row)}</fieldset>`
}

// browser/script.ts finds lists and rows by their `data-mr-` attributes.

/** How many levels of one recursive association can be added before the form is saved. */
const newLevels = 3

function renderRowList(nesting: Nesting, typed: unknown, unloaded: number): string {
  const { outer, props, field, label, scope, rules } = nesting
  const { form } = outer
  const { min = field?.minLength ?? 0, max = field?.maxLength } = props
  const name = `${outer.name}[${props.name}]`
  const path = childPath(outer.path, props.name)
  const canGrow =
    sectionsAround(outer).filter(({ key, isNew }) => isNew && key === props.name).length < newLevels

  const errors = form.errors?.get(path)
  const catchesUp = hasCode(errors, 'unknown_row') || isConflict([errors ?? []])
  const tracking = trackingOf(outer, props.name)
  const shownRows = tracking?.earlier?.lists.get(props.name)
  const { rows, count: shown } = rowsOf(rowsIn(scope.collection), typed, { ...rules, shownRows }, catchesUp)
  let count = unloaded + rows.filter((row) => !row.isRemoved).length
  for (; canGrow && count < min; count++) rows.push(blankRow)

  const page = new RowPage(outer, props.name, unloaded)
  let html = ''
  let number = 0
  for (const [index, row] of rows.entries()) {
    if (!row.isRemoved) number++
    if ((rules.model || typed === undefined) && page.omits(row)) continue
    html += page.take(() =>
      row.isRemoved
        ? removedRow(nesting, `${name}[${index}]`, row)
        : renderRow(nesting, row, String(index), `${label} ${number}`, count <= min),
    )
  }
  const own = { class: formClass(form.type, 'mr-rows') }
  // Only the rows of a model stay when they are not sent. Any other list is sent whole, or not at all.
  if (page.omitted > 0 && !rules.model)
    return `${opening(nesting, 'fieldset', own, { path, label })}${page.withdraw(count)}</fieldset>`
  if (typed === undefined || shownRows !== undefined) tracking?.lists.set(props.name, shown)

  const limits = {
    'data-mr-rows': true,
    'data-mr-min': min > page.omitted ? min - page.omitted : undefined,
    'data-mr-max': max === undefined ? undefined : max - page.omitted,
  }
  // Without the empty value, a list whose last row was removed would count as not sent.
  const start = opening(nesting, 'fieldset', { ...own, ...limits }, { path, label })
  const canAdd = canGrow && props.add !== false
  if (canAdd) html += rowTemplate(nesting)
  if (props.as === 'table') html = element('div', { class: formClass(form.type, 'mr-row-table') }, html)
  if (canAdd) html += rowButton(nesting, 'add', max !== undefined && count >= max)
  return `${start}${unloaded ? '' : hiddenInput(name, '')}${page.note()}${html}</fieldset>`
}

function renderRow(nesting: Nesting, row: FormRow, index: string, label: string, isAtMin: boolean): string {
  const section = nestedSection(nesting, row, label, index)
  const own = { class: formClass(section.form.type, 'mr-row'), 'data-mr-row': section.name }
  const start = opening(nesting, 'div', own, { path: section.path, label })
  const remove = nesting.props.remove === false ? '' : rowButton(nesting, 'remove', isAtMin)
  const end = nesting.props.as === 'table' && remove ? element('div', {}, remove) : remove
  return `${start}${nestedFields(nesting, section, row)}${end}</div>`
}

/** The markup of a removed row, as the browser script leaves it. */
function removedRow(nesting: Nesting, name: string, row: FormRow): string {
  const shown = row.record && shownIn(row.typed)
  if (row.key === undefined && !shown) return ''
  const fields =
    keyField(nesting, name, row) +
    (shown ? hiddenInput(`${name}[${shownName}]`, writeShown({ ...shown, index: row.index })) : '') +
    hiddenInput(`${name}[_destroy]`, '1')
  return element('div', { 'data-mr-row': name, hidden: true }, fields)
}

/** The template for a new row. Each depth has its own placeholder, so that adding a row fills in only its own index. */
function rowTemplate(nesting: Nesting): string {
  const index = `__row${sectionsAround(nesting.outer).length}__`
  return element(
    'template',
    { 'data-mr-index': index },
    renderRow(nesting, { ...blankRow, isWanted: true }, index, nesting.label, false),
  )
}

function rowButton({ outer, props, place }: Nesting, kind: 'add' | 'remove', disabled: boolean): string {
  const { scope, form } = outer
  scope.visit.needsScript = true
  const own = {
    type: 'button',
    class: formClass(form.type, `mr-${kind}-row`),
    [`data-mr-${kind}`]: true,
    disabled,
  }
  const given = props[kind] === true ? undefined : props[kind]
  return element('button', own, contentHtml(given ?? text(scope.visit, place, `button_${kind}_row`), scope))
}
