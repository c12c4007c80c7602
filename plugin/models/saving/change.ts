import type { Field } from '../../../views-runtime/fields/field.js'
import type { Row } from '../../stores/store.js'
import type { Definition, NestedAssociation } from '../definition.js'
import type { Texts } from '../translations.js'

/** A record in a form. */
export interface FormRecord {
  readonly definition: Definition
  /** What the form may write to it. */
  readonly fields: ReadonlyMap<string, Field>
  /** Where its errors go. */
  readonly path: string
  readonly record: Row
}

/** What is to be written to a record, and to the rows nested in it. */
export interface Change extends FormRecord {
  /** Undefined where the record is to be deleted. */
  readonly values?: Row
  /** Undefined where the request does not say what its form showed. */
  readonly edit?: Edit
  readonly nested: readonly NestedChanges[]
  /** By translated field, the edited texts beside the default language's, which is among the values. */
  readonly translations?: Readonly<Record<string, Texts>>
  /** The ids that are added to its lists, by field. */
  readonly linked?: Readonly<Record<string, readonly unknown[]>>
}

export interface Edit {
  /** Nothing was edited, in the record or in its rows. */
  readonly isEmpty: boolean
  /** The fields that came back as the form showed them. */
  readonly untouched: Row
  /** What the edited fields held. */
  readonly before: Row
}

export interface NestedChanges {
  readonly association: NestedAssociation
  readonly changes: readonly Change[]
}

/** Is told of each record that a save changes, before and once its row is `written`. A throw undoes the save. */
export type Watcher = (change: Change, written: Row | undefined) => Promise<void>
