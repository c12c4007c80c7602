import type { Field } from '../../../views-runtime/fields/field.js'
import { childPath } from '../../../views-runtime/fields/form-errors.js'
import type { Row } from '../../stores/store.js'
import type { Definition, NestedAssociation } from '../definition.js'
import { RecordInvalid } from '../errors.js'
import { AppRefusal } from '../refusal.js'
import type { Texts } from '../translations.js'
import { system, type Viewer } from '../viewer.js'

/** A record in a form. */
export interface FormRecord {
  readonly definition: Definition
  /** What the form may write to it. */
  readonly fields: ReadonlyMap<string, Field>
  /** Where its errors go. Empty for the record that the form is about. */
  readonly path: string
  /** As it was read, before any lock. */
  readonly record: Row
}

/** What is to be written to a record, and to the rows nested in it. */
export interface Change extends FormRecord {
  /** Undefined where the record is to be deleted. */
  readonly values?: Row
  /** For a delete: whether it goes round the model's trash. */
  readonly isPermanent?: boolean
  /** The fields among the values that the input gave. The others were worked out. */
  readonly sent?: readonly string[]
  /** Columns that the server writes. They win over the values, and no rule limits them. */
  readonly set?: Row
  /** Undefined where the request does not say what its form showed. */
  readonly edit?: Edit
  readonly nested: readonly NestedChanges[]
  /** By translated field, the edited texts beside the default language's, which is among the values. */
  readonly translations?: Readonly<Record<string, Texts>>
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
  /** Set where the rows are the links of a many-to-many: its `field` of ids, the links' `column`, and the new ids. */
  readonly links?: { readonly field: string; readonly column: string; readonly added: readonly unknown[] }
}

/** Who writes: the user of a request, or the system. The Write seam asks them about every row. */
export interface Writer extends Viewer {
  /** The fields that input may write to the record that a save is about. Undefined for all. */
  writableFields(record: Row): Promise<readonly string[] | undefined>
  /** Takes from a planned change what they may not write, and refuses a reference to a hidden record. */
  confine(change: Change): Promise<Change>
  /** Throws unless they may change this row, which is locked. */
  checkLocked(change: Change, locked: Row): Promise<void>
  /** Throws unless they may leave the row as it has been written. */
  checkWritten(change: Change, written: Row): Promise<void>
  /** For the rows of a model that a cascade reaches by some columns, a function that gives the forbidden ones. Undefined where none is. */
  cascadeRule(
    definition: Definition,
    action: 'update' | 'destroy',
    columns: readonly string[],
  ): ((records: readonly Row[]) => Promise<Row[]>) | undefined
}

/** A model's own methods ask no rule. */
export const systemWriter: Writer = {
  ...system,
  writableFields: async () => undefined,
  confine: async (change) => change,
  checkLocked: async () => {},
  checkWritten: async () => {},
  cascadeRule: () => undefined,
}

/** Transforms a change, and then each that is nested in the result. */
export async function mapChanges(
  root: Change,
  transform: (change: Change) => Change | Promise<Change>,
): Promise<Change> {
  const change = await transform(root)
  const nested: NestedChanges[] = []
  for (const group of change.nested) {
    const changes: Change[] = []
    for (const row of group.changes) changes.push(await mapChanges(row, transform))
    nested.push({ ...group, changes })
  }
  return { ...change, nested }
}

/** A change, and all that are nested in it. */
export function* changesIn(change: Change): Generator<Change> {
  yield change
  for (const { changes } of change.nested) for (const row of changes) yield* changesIn(row)
}

/** A row that is being removed has no place in its form, so its errors go to its list. */
export function errorPathOf({ path, values }: Change): string {
  return values ? path : path.replace(/\.\d+$/, '')
}

/** Runs the app's code for one record, and puts what it refuses at that record's place in the form. */
export async function refusingAt<T>(change: Change, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    if (error instanceof RecordInvalid)
      throw new AppRefusal(Reflect.get(error, 'summary'), errorPathOf(change), change.definition.name)
    if (!(error instanceof AppRefusal)) throw error
    const { definition, fields, path, values } = change
    const isOwn = (error.model ?? definition.name) === definition.name
    const hasField = isOwn && error.path !== '' && (path === '' || (values && fields.has(error.path)))
    const at = hasField ? childPath(path, error.path) : errorPathOf(change)
    throw new AppRefusal(error.message, at, definition.name)
  }
}
