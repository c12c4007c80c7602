import type { ComponentChildren } from 'preact'
import type { Field } from '../field.js'
import type { FieldError } from '../form-errors.js'
import type { DecimalMark } from '../values/numbers.js'

export type FieldValue = string | number | bigint | boolean | Date

/** The controls that hold a single value. */
export const valueControls = [
  'text',
  'textarea',
  'email',
  'url',
  'tel',
  'number',
  'date',
  'datetime-local',
  'time',
  'checkbox',
  'select',
  'radio',
  'file',
] as const
export type ValueControl = (typeof valueControls)[number]

export const offeredFilters = ['eq', 'not_eq', 'cont', 'start', 'end', 'lt', 'lteq', 'gt', 'gteq'] as const

/** What is known wherever a value is read, also outside a request. */
export interface ReadContext {
  readonly field: Field
  /** A language tag, such as `de`. */
  readonly locale: string
  readonly timeZone: string
  /** The decimal mark of the text: that of the language where a person types it, and otherwise a point. */
  readonly mark: DecimalMark
}

/** What is known where a value is shown or exported. */
export interface FieldContext extends ReadContext {
  readonly name: string
  /** A text of the field's resource. */
  t(key: string): string
  /** What a choice or a boolean is called. */
  label(value: unknown): string
}

export interface ControlContext extends FieldContext {
  readonly control: {
    readonly as: string
    readonly id: string
    /** What it holds: the text that was typed, or else that of the record's value. */
    readonly text: string
    /** Gives a button that shows the form again with what was typed, and saves nothing. A GET form has none. */
    readonly refreshButton?: (label: string) => ComponentChildren
    /** Whether the form has come back from such a button. */
    readonly isRefreshed: boolean
  }
}

/** An `error` is a message, or a code such as `not_a_date`, which stands for the text `error_not_a_date`. */
export type FieldReading<Value = FieldValue> =
  { readonly value: Value } | { readonly error: string | FieldError }

/**
 * How one kind of value is read, edited, shown, exported, filtered and described. A part that is left out comes from
 * the types beneath this one, and a function's `next` is the part that it replaces. None is called for a blank value.
 */
export interface FieldType<Value = FieldValue> {
  /** Which fields have this type. By default those whose `format` is its name in the option `fieldTypes`. */
  appliesTo?(field: Field): boolean
  /** Runs at boot for each such field of a model, and throws where the type cannot serve it. */
  check?(field: Field): void
  /** Reads a string from a form, a filter or a JSON body. The schema validates the result. */
  read?(text: string, context: ReadContext, next: (text: string) => FieldReading<Value>): FieldReading<Value>
  readonly control?: ValueControl | ((field: Field, name: string) => ValueControl)
  /** Attributes for a control that is typed in, such as `inputmode`. */
  readonly attributes?: Readonly<Record<string, string | number | boolean | undefined>>
  /** What such a control shows for a value. `read` must turn it back. */
  controlText?(value: Value, context: FieldContext, next: (value: Value) => string): string
  /** Puts something beside such a control, like a unit. */
  wrapControl?(
    control: ComponentChildren,
    context: ControlContext,
    next: (control: ComponentChildren) => ComponentChildren,
  ): ComponentChildren
  /** The value on a page. */
  display?(value: Value, context: FieldContext, next: (value: Value) => ComponentChildren): ComponentChildren
  /** The value in a cell of an exported file. */
  fileText?(value: Value, context: FieldContext, next: (value: Value) => string): string
  /** The inverse of `fileText`. */
  readFileText?(
    text: string,
    context: FieldContext,
    next: (text: string) => FieldReading<Value>,
  ): FieldReading<Value>
  /** The filters that a search form offers. The search box looks only in strings that have `cont`. */
  readonly filters?: readonly (typeof offeredFilters)[number][]
  /** Whether it is a number, even if held as a string. A table aligns it to the right. */
  readonly isNumeric?: boolean
  /** Keywords for the OpenAPI document. */
  readonly jsonSchema?: Readonly<Record<string, unknown>>
  /** A valid input for the resource tests, which should differ for each `n`. */
  sample?(n: number, field: Field, next: (n: number) => unknown): unknown
}

/** All the types of one field, laid over each other. */
export interface ResolvedType
  extends Required<Pick<FieldType, 'attributes' | 'filters' | 'isNumeric' | 'jsonSchema'>> {
  readonly control: NonNullable<FieldType['control']>
  read(text: string, context: ReadContext): FieldReading
  controlText(value: FieldValue, context: FieldContext): string
  wrapControl(control: ComponentChildren, context: ControlContext): ComponentChildren
  display(value: FieldValue, context: FieldContext): ComponentChildren
  fileText(value: FieldValue, context: FieldContext): string
  readFileText(text: string, context: FieldContext): FieldReading
  sample(n: number, field: Field): unknown
}
