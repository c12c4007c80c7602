import { type ComponentChildren, h, type VNode } from 'preact'
import type { FormType } from '../core/form-type.js'
import type { Place } from '../core/place.js'
import type { Scope, Visit } from '../core/scope.js'
import { type Shown, shownIn, shownName, storedDigest, versionNames, writeShown } from '../edits/shown.js'
import type { Field } from '../fields/field.js'
import type { FieldError } from '../fields/form-errors.js'
import { isSubmitted, type Submitted, submittedValue } from '../fields/values/submitted.js'
import { type ModelDescription, modelOf } from '../records/model.js'
import { isPersisted } from '../records/subject.js'
import { renderInPlace, useScope } from '../rendering/current-scope.js'
import { hiddenInput } from '../rendering/elements.js'
import { prerendered } from '../rendering/renderer.js'
import type { Search } from '../search/search.js'

export interface SummaryEntry {
  readonly label: string
  /** The element to link to. Undefined where the form has no control for the field. */
  readonly id: string | undefined
  readonly messages: readonly string[]
}

/** One form while it renders. */
export interface Form {
  readonly type: FormType
  readonly isGet: boolean
  /** Whether its controls follow another schema than the model's. */
  readonly hasOwnSchema: boolean
  readonly search: Search | undefined
  readonly collections: Readonly<Record<string, Collection | undefined>> | undefined
  /** By field path. Undefined where there are none. */
  readonly errors: Map<string, ErrorList> | undefined
  /** Whether its save was refused because someone else had changed the record. */
  readonly hasConflict: boolean
  /** The action whose label its submit button has. */
  readonly submitAction: readonly [Place, string]
  /** The fields that have shown their errors so far, by path. */
  readonly marked: Map<string, SummaryEntry>
  isMultipart: boolean
  /** The `_shown` fields of its sections so far. */
  readonly shown: string[]
  /** What the nested rows so far will add to its request. */
  rowsSize: { readonly values: number; readonly bytes: number }
}

/** The part of a form that edits one record: all of it, a nested object, or a row. */
export interface Section {
  readonly form: Form
  readonly outer: Section | undefined
  readonly scope: Scope
  readonly place: Place
  readonly object: Submitted
  readonly model: ModelDescription | undefined
  readonly schema: Field | undefined
  /** What was submitted for it, where the form is shown again. */
  readonly typed: Submitted | undefined
  /** Undefined where it does not edit what is stored. */
  readonly tracking: Tracking | undefined
  /** Whether it lies in one column of a model's record. */
  readonly isInColumn: boolean
  /** The field of the outer record that holds it: `rooms`. */
  readonly key: string
  /** What its controls' names start with: `property[rooms][0]`. */
  readonly name: string
  /** What their ids start with: `property_rooms_0`. */
  readonly id: string
  /** What the paths of its errors start with: `rooms.0`. */
  readonly path: string
  /** What comes before a field's label in the summary: `Rooms 1: `. */
  readonly caption: string
  /** Whether the form has built the record itself, as it does for the template of new rows. */
  readonly isNew: boolean
  /** Whether it may be left empty as a whole. */
  readonly isOptional: boolean
  /** Whether it is a row of a table, whose cells have to line up with those of the other rows. */
  readonly isTableRow?: boolean
  /** The ids that its fields have got. */
  readonly ids: Map<string, { readonly id: string; isTaken: boolean }>
}

/** A section and those around it, innermost first. */
export function sectionsAround(section: Section): Section[] {
  return section.outer ? [section, ...sectionsAround(section.outer)] : [section]
}

/** Choices: values, records, or `{ value, label }`. */
export type Collection = Iterable<string | number | bigint | boolean | null | object>

export type ErrorList = readonly (string | FieldError)[]

/**
 * Joins sets of errors by path. Undefined where there are none. A record's `errors` may be anything, such as a
 * column, so what is no list of messages is passed over.
 */
export function indexErrors(...sources: unknown[]): Map<string, ErrorList> | undefined {
  let index: Map<string, ErrorList> | undefined
  for (const source of new Set(sources)) {
    for (const [path, given] of isSubmitted(source) ? Object.entries(source) : []) {
      const errors = [given].flat().filter(isError)
      if (errors.length === 0) continue
      index ??= new Map()
      index.set(path, [...(index.get(path) ?? []), ...errors])
    }
  }
  return index
}

function isError(value: unknown): value is string | FieldError {
  return typeof value === 'string' || (isSubmitted(value) && typeof value.message === 'string')
}

export function hasCode(errors: ErrorList | undefined, code: string): boolean {
  return errors?.some((error) => typeof error !== 'string' && error.code === code) ?? false
}

/** Leaves out dashes, so that no name can collide with a suffix such as `-2` or `-hint`. */
export function idPart(name: string): string {
  return /^\w*$/.test(name) ? name : name.replace(/[^\p{L}\p{N}]/gu, '_')
}

/** The id itself the first time on a page, then `id-2`, `id-3`. */
export function uniqueId(visit: Visit, id: string): string {
  visit.ids ??= new Map()
  const count = (visit.ids.get(id) ?? 0) + 1
  visit.ids.set(id, count)
  return count === 1 ? id : `${id}-${count}`
}

/** The id that a field's control has, or will have. */
export function fieldId(section: Section, name: string): string {
  return section.ids.get(name)?.id ?? reserve(section, name, newId(section, name), false)
}

/** The id for a control. Of two controls for one field, each gets its own. */
export function takeFieldId(section: Section, name: string, own: string | undefined): string {
  const known = section.ids.get(name)
  return reserve(section, name, own ?? (known && !known.isTaken ? known.id : newId(section, name)), true)
}

function newId(section: Section, name: string): string {
  return uniqueId(section.scope.visit, `${section.id}_${idPart(name)}`)
}

function reserve(section: Section, name: string, id: string, isTaken: boolean): string {
  section.ids.set(name, { id, isTaken })
  return id
}

/**
 * The version of the record that the user has seen. After other errors that is still the submitted one. Once the
 * user has been told of a conflict, it is the current one, so that saving again succeeds.
 */
export function versionField({ form, object, typed, name }: Section): string {
  const column = versionNames.find((spelling) => object[spelling] !== undefined)
  if (column === undefined || form.isGet || !isPersisted(object)) return ''
  const sent = hasCode(form.errors?.get(''), 'stale') ? undefined : submittedValue(typed, column)
  const isUsable = typeof sent === 'number' || (typeof sent === 'string' && sent !== '')
  return hiddenInput(`${name}[${column}]`, isUsable ? sent : (object[column] ?? 0))
}

/** The markup of a form's or a row's children. They are made inside a component, so that `useR()` works there. */
export function renderSection(scope: Scope, children: () => ComponentChildren): string {
  return renderInPlace(h(Fields, { render: children }) as VNode, scope)
}

function Fields({ render }: { render: () => ComponentChildren }): ComponentChildren {
  return prerendered(render(), useScope())
}

/** What a section of an edit form shows, noted while it renders. */
interface Tracking extends Shown {
  /** What it showed when it was first rendered, where it is shown again. */
  readonly earlier: Shown | undefined
  /** The fields that do not show what is stored, so that whatever comes back for them is an edit. */
  readonly changed: readonly string[]
  hasNested: boolean
}

/** Starts to record what a section shows. Undefined when it is rendered again for a request that sent no `_shown`. */
export function startTracking(
  object: object,
  typed: Submitted | undefined,
  index?: number,
): Tracking | undefined {
  const earlier = shownIn(typed)
  if (typed && !earlier) return undefined
  const changed = modelOf(object)?.changedFields(object) ?? []
  return { index, values: new Map(), lists: new Map(), earlier, changed, hasNested: false }
}

/** The tracking of a section, if it covers a field. */
export function trackingOf({ tracking }: Section, name: string): Tracking | undefined {
  return tracking?.changed.includes(name) ? undefined : tracking
}

/** The hidden field that says what a section shows. Its controls must have rendered. */
export function shownField({ form, tracking, outer, name }: Section): string {
  if (!tracking) return ''
  const { index, values, lists, hasNested } = tracking
  if (index === undefined && values.size === 0 && lists.size === 0 && !hasNested) return ''
  if (outer?.tracking) outer.tracking.hasNested = true
  const text = writeShown(tracking)
  form.shown.push(text)
  return hiddenInput(`${name}[${shownName}]`, text)
}

/**
 * On Back, Chromium puts what was typed into the newly loaded form, even if its record has changed and its rows have
 * moved. It knows a form by the names of its first controls. So this one, which is never sent, is named for the record's state.
 */
export function restorationGuard({ shown }: Form): string {
  if (shown.length === 0) return ''
  return `<input type="hidden" name="_${storedDigest(shown.join())}" disabled/>`
}
