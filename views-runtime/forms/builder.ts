import type { ComponentChildren, JSX } from 'preact'
import type { Control } from '../core/form-type.js'
import type { TextPattern } from '../core/registry.js'
import type { builderScope, Scope } from '../core/scope.js'
import type { UnknownRecord } from '../handle/view-handle.js'
import type { Collection } from './section.js'

/** The names of a record's fields. Any string will do for a record whose type was not named. */
type FieldName<Resource> = keyof Resource extends never
  ? string
  : string extends keyof Resource
    ? string
    : {
        [Name in keyof Resource]-?: Resource[Name] extends (...values: never) => unknown ? never : Name
      }[keyof Resource] &
        string

/** The record, or each of the rows, that a field holds. */
type Nested<Value> = unknown extends Value
  ? UnknownRecord
  : NonNullable<Value> extends Iterable<infer Row>
    ? Row
    : NonNullable<Value>

type NestedName<Resource> = keyof Resource extends never
  ? string
  : string extends keyof Resource
    ? string
    : { [Name in keyof Resource]-?: Nested<Resource[Name]> extends object ? Name : never }[keyof Resource] &
        FieldName<Resource>

export type AttributesOf<Tag extends keyof JSX.IntrinsicElements, Own extends PropertyKey> = Omit<
  JSX.IntrinsicElements[Tag],
  Own | 'ref' | 'children' | 'dangerouslySetInnerHTML'
>

export interface InputOptions<Name extends string = string> {
  readonly name: Name
  /** The control, in place of the one that the schema, the value or the name suggests. */
  readonly as?: Control
  /** In place of the text `label_<name>`. `false` leaves it out. */
  readonly label?: ComponentChildren
  /** In place of the text `hint_<name>`. `false` leaves it out. */
  readonly hint?: ComponentChildren
  /** `false` leaves the errors to `f.Error`. */
  readonly error?: false
  readonly collection?: Collection
  /** Whether a select or radio buttons have an empty choice, or what it is called. */
  readonly blank?: boolean | string
  /** In place of the record's value. */
  readonly value?: unknown
  readonly required?: boolean
  readonly multiple?: boolean
  readonly id?: string
  /** Further class names for the element around the field. `class` goes to the control. */
  readonly fieldClass?: string
}

export interface InputsOptions<Name extends string = string> {
  /** These fields alone, in this order. */
  readonly only?: readonly Name[]
  readonly except?: readonly Name[]
  /** In a search form, adds the other filters that the query has for these fields, such as `status_in`. */
  readonly applied?: boolean
}

export interface FieldsForOptions<Name extends string = string, Row = object> {
  readonly name: Name
  /** In place of the text `label_<name>`. `false` leaves it out. */
  readonly label?: ComponentChildren
  /** `table` puts each row on one line, below one line of labels. By default each row is a card. */
  readonly as?: 'table' | 'cards'
  /** The fewest rows, in place of the schema's. Blank ones make up the number. */
  readonly min?: number
  readonly max?: number
  /** The label of the button that adds a row. `false` leaves it out. */
  readonly add?: ComponentChildren
  /** The label of the buttons that remove a row. `false` leaves them out. */
  readonly remove?: ComponentChildren
  /** Makes the record for a new row. */
  readonly build?: () => Partial<Row>
  readonly children: (builder: FormBuilder<Row>) => ComponentChildren
}

export interface SubmitOptions {
  /** The label, as it is. Children come before it. */
  readonly label?: ComponentChildren
  /** The text that labels the button, in place of `button_<action>`. */
  readonly labelKey?: TextPattern
  readonly children?: ComponentChildren
}

/** The `f` of a form. Further props of `Input`, `Label` and `Submit` become attributes. */
export type FormBuilder<Resource = object> = Required<BuilderMembers<Resource>>

// `Required` makes the compiler compare builders member by member, so that the builder of a record with more
// fields fits a partial that needs fewer.
interface BuilderMembers<Resource> {
  readonly [builderScope]: Scope
  /** The record that is being edited. */
  readonly object: Resource
  /** A field: label, control, hint and errors. */
  Input(
    props: InputOptions<FieldName<Resource>> &
      AttributesOf<'input', keyof InputOptions | 'type' | 'checked'> &
      Pick<JSX.IntrinsicElements['textarea'], 'rows' | 'cols' | 'wrap'>,
  ): ComponentChildren
  /** A field for each of the schema's, nested rows included. In a search form, the filters for each searchable one. */
  Inputs(props: InputsOptions<FieldName<Resource>>): ComponentChildren
  /** The fields of a nested record, or of each of several rows. */
  FieldsFor<Name extends NestedName<Resource>>(
    props: FieldsForOptions<Name, Nested<Name extends keyof Resource ? Resource[Name] : unknown>>,
  ): ComponentChildren
  /** A field's label alone. */
  Label(
    props: { readonly name: FieldName<Resource>; readonly children?: ComponentChildren } & AttributesOf<
      'label',
      'name'
    >,
  ): ComponentChildren
  /** A field's hint alone. */
  Hint(props: {
    readonly name: FieldName<Resource>
    readonly children?: ComponentChildren
  }): ComponentChildren
  /** A field's errors alone. The name `''` gives those of the record as a whole. */
  Error(props: { readonly name: FieldName<Resource> | '' }): ComponentChildren
  /** All of the form's errors, each as a link to its field. */
  Errors(props: object): ComponentChildren
  /** The submit button. */
  Submit(props: SubmitOptions & AttributesOf<'button', keyof SubmitOptions | 'type'>): ComponentChildren
}
