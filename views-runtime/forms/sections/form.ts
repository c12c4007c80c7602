import type { FormType } from '../../core/form-type.js'
import type { Place } from '../../core/place.js'
import type { Scope } from '../../core/scope.js'
import type { Field } from '../../fields/field.js'
import type { Submitted } from '../../fields/values/submitted.js'
import type { ModelDescription } from '../../records/model.js'
import type { Search } from '../../search/search.js'
import type { ErrorList } from './error-index.js'
import type { Tracking } from './tracking.js'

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
  readonly search: Search | undefined
  readonly collections: Readonly<Record<string, Collection | undefined>> | undefined
  /** By field path. Undefined where there are none. */
  readonly errors: ReadonlyMap<string, ErrorList> | undefined
  /** Whether its save was refused because someone else had changed the record. */
  readonly hasConflict: boolean
  /** The place and key of the text on its submit button. */
  readonly submitText: readonly [Place, string]
  /** The fields that have shown their errors so far, by path. */
  readonly marked: Map<string, SummaryEntry>
  isMultipart: boolean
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
  /** The ids that its fields have got. */
  readonly ids: Map<string, { readonly id: string; isTaken: boolean }>
}

/** A section and those around it, innermost first. */
export function sectionsAround(section: Section): Section[] {
  return section.outer ? [section, ...sectionsAround(section.outer)] : [section]
}

/** Choices: values, records, or `{ value, label }`. */
export type Collection = Iterable<string | number | bigint | boolean | null | object>
