import { keyName, type RowRules } from '../edits/match-rows.js'
import { modelOf } from '../model.js'
import type { Place } from '../place.js'
import type { Field } from '../schema/field.js'
import { pathBelow } from '../schema/field-path.js'
import type { Submitted } from '../schema/submitted.js'
import { enterScope, type Scope } from '../scope.js'
import { buildRecord } from '../views/build-record.js'
import type { FieldsForOptions, FormBuilder } from './builder.js'
import { formClass } from './class-names.js'
import { type Attributes, attributes, contentHtml, element, hiddenInput } from './elements.js'
import { errorHtml, markErrors } from './field-errors.js'
import type { Section } from './form.js'
import { idPart, uniqueId } from './ids.js'
import { versionField } from './record-fields.js'
import { renderSection } from './render-section.js'
import type { Row } from './rows.js'
import { shownField, startTracking, trackingOf } from './tracking.js'

/** A field that holds a record or rows. */
export interface Nesting {
  readonly outer: Section
  readonly props: FieldsForOptions
  readonly field: Field | undefined
  readonly label: string
  /** What the field holds, as a subject. */
  readonly scope: Scope
  readonly place: Place
  readonly rules: RowRules
  readonly createBuilder: (section: Section) => FormBuilder
}

/** The section for a nested record, or with `index` for a row. */
export function nestedSection(nesting: Nesting, row: Row, label: string, index?: string): Section {
  const { outer, props, field, scope, place, rules } = nesting
  const object = (row.record ?? props.build?.() ?? buildRecord(scope, place)) as Submitted
  const described = index === undefined ? field : (field?.items?.structure ?? field?.items)
  const steps = index === undefined ? [props.name] : [props.name, index]
  const mayStayAbsent = row.record === undefined && Boolean(field?.optional || field?.nullable)
  return {
    form: outer.form,
    outer,
    scope: enterScope(scope, place, object),
    place,
    object,
    model: rules.model ?? modelOf(object),
    schema: described?.type === 'object' ? described : modelOf(object)?.schema,
    typed: row.typed,
    tracking:
      trackingOf(outer, props.name) && !row.isWanted
        ? startTracking(object, row.typed, row.index)
        : undefined,
    isInColumn: rules.isInColumn === true,
    key: props.name,
    name: `${outer.name}[${steps.join('][')}]`,
    id: `${outer.id}_${idPart(steps.join('_'))}`,
    path: pathBelow(outer.path, steps.join('.')),
    caption: `${outer.caption}${label}: `,
    isNew: row.record === undefined && row.typed === undefined,
    isOptional: index === undefined && (mayStayAbsent || outer.isOptional),
    ids: new Map(),
  }
}

export function nestedFields(nesting: Nesting, section: Section, row: Row): string {
  const fields = renderSection(section.scope, () => nesting.props.children(nesting.createBuilder(section)))
  // A key that is typed into a new row must never lead to a saved one.
  const hasKeyControl = (section.model?.key ?? (section.isInColumn ? ['id'] : [])).some(
    (name) => section.ids.get(name)?.isTaken,
  )
  const newMark =
    row.key === undefined && row.index === undefined && hasKeyControl
      ? hiddenInput(`${section.name}[${keyName}]`, '')
      : ''
  return keyField(nesting, section.name, row) + fields + newMark + versionField(section) + shownField(section)
}

/** The hidden field that names a saved row. */
export function keyField({ rules }: Nesting, name: string, { record, key }: Row): string {
  if (key === undefined) return ''
  const columns = ((record && modelOf(record)) ?? rules.model)?.key ?? ['id']
  return hiddenInput(`${name}[${columns.join() === 'id' ? 'id' : keyName}]`, key)
}

/** The start of the element around a list, a row or a record: its tag, a fieldset's legend, and its own errors. */
export function opening(
  nesting: Nesting,
  tag: 'fieldset' | 'div',
  own: Attributes,
  { path, label }: { path: string; label: string },
): string {
  const { outer, props } = nesting
  const heading = tag === 'fieldset' ? legend(nesting) : ''
  if (!outer.form.errors?.has(path)) return `<${tag}${attributes(own)}>${heading}`
  const id = uniqueId(outer.scope.visit, `${outer.id}_${idPart(props.name)}`)
  const error = errorHtml(outer, id, markErrors(outer, [path], { name: props.name, label, id }))
  return `<${tag}${attributes({ ...own, id, 'aria-describedby': `${id}-error` })}>${heading}${error}`
}

function legend({ outer, props, label }: Nesting): string {
  if (props.label === false) return ''
  const content = contentHtml(props.label ?? label, outer.scope)
  return element('legend', { class: formClass(outer.form.type, 'mr-legend') }, content)
}
