import type { Place } from '../core/place.js'
import { enterScope, type Scope } from '../core/scope.js'
import { keyName, type Matching, matchRows, type RowRules, savedKey } from '../edits/match-rows.js'
import { isAsShown, isPartUntouched, shownIn } from '../edits/shown.js'
import type { Field } from '../fields/field.js'
import { childPath } from '../fields/form-errors.js'
import { isRemoved, isSubmitted, type Submitted, submittedList } from '../fields/values/submitted.js'
import { modelOf } from '../records/model.js'
import { type Attributes, attributes, contentHtml, element, hiddenInput } from '../rendering/elements.js'
import { buildRecord } from '../rendering/render-view.js'
import type { FieldsForOptions, FormBuilder } from './builder.js'
import { formClass } from './class-names.js'
import { errorHtml, markErrors } from './messages.js'
import type { Section } from './section.js'
import {
  idPart,
  renderSection,
  shownField,
  startTracking,
  trackingOf,
  uniqueId,
  versionField,
} from './section.js'

export interface FormRow {
  /** Undefined for a row that is new. */
  readonly record: object | undefined
  readonly typed: Submitted | undefined
  /** Undefined where it is new, or has no key. */
  readonly key: string | undefined
  /** Its place among the saved rows. */
  readonly index?: number
  /** Whether the row is saved even if the user leaves it unchanged. */
  readonly isWanted?: boolean
  readonly isRemoved: boolean
}

interface Rows {
  readonly rows: FormRow[]
  /** How many saved rows the user has been shown. */
  readonly count: number
}

export const blankRow: FormRow = { record: undefined, typed: undefined, key: undefined, isRemoved: false }

/** A row without an id is stored with its list, unless it has a way to say that it is not saved. */
export function isSavedRow(row: object, { isInColumn }: RowRules): boolean {
  return isInColumn || savedKey(row) !== undefined || !(modelOf(row) || 'id' in row || 'persisted' in row)
}

/**
 * The rows to show. Those are the record's, or after a failed save the submitted ones, at the indexes that the error
 * paths use, followed by the saved rows that were not submitted. With `catchesUp`, the user has been told that the
 * list has changed: all its rows show, and one whose record is gone becomes a new row.
 */
export function rowsOf(
  stored: readonly Submitted[],
  typed: unknown,
  rules: RowRules,
  catchesUp: boolean,
): Rows {
  const saved = stored.filter((row) => isSavedRow(row, rules))
  const places = new Map(saved.map((row, place) => [row, place]))
  const storedRow = (record: Submitted): FormRow => ({
    record,
    typed: undefined,
    key: savedKey(record),
    index: places.get(record),
    isWanted: !places.has(record),
    isRemoved: isRemoved(record),
  })
  if (typed === undefined) return { rows: stored.map(storedRow), count: saved.length }

  const entries = submittedList(typed)
  const { matches, others } = matchRows(entries, saved, rules)
  const isDropped = (match: Matching['matches'][number], place: number): boolean =>
    match.isGone && isPartUntouched(entries[place])
  const sent = matches.map((match, place): FormRow => {
    const { key, saved: record, isGone } = match
    const entry = entries[place]
    // A removed row that someone else has changed comes back, so that the user sees what would be lost.
    if (catchesUp && record && isRemoved(entry) && !isAsShown(entry, record)) return storedRow(record)
    const isKept = record !== undefined || (isGone && !catchesUp && !isDropped(match, place))
    return {
      record,
      typed: isSubmitted(entry) ? entry : undefined,
      key: isKept ? key : undefined,
      index: catchesUp ? record && places.get(record) : shownIn(entry)?.index,
      isWanted: isGone && catchesUp,
      isRemoved: !isSubmitted(entry) || isRemoved(entry) || isDropped(match, place),
    }
  })
  // A row without a key is removed by leaving it out.
  const unsent = others.filter(
    (row) => savedKey(row) !== undefined || (catchesUp && rules.shownRows !== undefined),
  )
  const count = catchesUp ? saved.length : (rules.shownRows ?? 0) - matches.filter(isDropped).length
  return { rows: [...sent, ...unsent.map(storedRow)], count }
}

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
    path: childPath(outer.path, steps.join('.')),
    caption: `${outer.caption}${label}: `,
    isNew: row.record === undefined && row.typed === undefined,
    isOptional: index === undefined && (mayStayAbsent || outer.isOptional),
    isTableRow: index !== undefined && props.as === 'table',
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
