import type { Place } from '../../core/place.js'
import { enterScope, type Scope } from '../../core/scope.js'
import { keyName, type RowRules } from '../../edits/shown/match-rows.js'
import { pathBelow } from '../../fields/error-path.js'
import type { Field } from '../../fields/field.js'
import type { Submitted } from '../../fields/values/submitted.js'
import { modelOf } from '../../records/model.js'
import { buildRecord } from '../../rendering/build-record.js'
import { type Attributes, attributes, contentHtml, element, hiddenInput } from '../../rendering/elements.js'
import type { FieldsForOptions, FormBuilder } from '../builder.js'
import { formClass } from '../class-names.js'
import { errorHtml, markErrors } from '../messages/field-errors.js'
import type { Section } from '../sections/form.js'
import { idPart, uniqueId } from '../sections/ids.js'
import { versionField } from '../sections/record-fields.js'
import { renderSection } from '../sections/render-section.js'
import { shownField, startTracking, trackingOf } from '../sections/tracking.js'
import type { FormRow } from './rows.js'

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
export function nestedSection(nesting: Nesting, row: FormRow, label: string, index?: string): Section {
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

export function nestedFields(nesting: Nesting, section: Section, row: FormRow): string {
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
export function keyField({ rules }: Nesting, name: string, { record, key }: FormRow): string {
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
