import type { ComponentChildren } from 'preact'

export const controls = [
  'text',
  'textarea',
  'email',
  'url',
  'tel',
  'password',
  'number',
  'checkbox',
  'date',
  'datetime-local',
  'time',
  'select',
  'radio',
  'checkboxes',
  'multiple select',
  'file',
  'hidden',
] as const

export type Control = (typeof controls)[number]

/** The state of a field, on which a form type may base its markup. */
export interface FieldState {
  readonly as: Control
  readonly required: boolean
  readonly invalid: boolean
  /** Whether it has several controls, as radio buttons do. Its label is then a `<legend>`. */
  readonly grouped: boolean
}

/** A field's finished parts, for a form type to arrange. */
interface FieldParts extends FieldState {
  readonly name: string
  /** The class names for the element around the parts. */
  readonly class: string
  readonly label: ComponentChildren
  readonly control: ComponentChildren
  readonly hint: ComponentChildren
  readonly error: ComponentChildren
}

export type FieldClass =
  | `mr-${'field' | 'label' | 'control' | 'check' | 'choices' | 'choice' | 'hint'}`
  | `mr-field-${Exclude<Control, 'multiple select'> | 'multiple-select' | 'required' | 'invalid'}`

export type FormClass =
  | `mr-${'form' | 'search-form' | 'error' | 'errors' | 'errors-title' | 'submit' | 'legend'}`
  | `mr-${'group' | 'field-group' | 'refresh' | 'rows' | 'row-table' | 'row' | 'add-row' | 'remove-row' | 'pagination' | 'page'}`
  | `mr-sort-${'link' | 'asc' | 'desc'}`
  | `mr-page-${'previous' | 'next' | 'current' | 'disabled' | 'gap'}`

/** How forms look. An app lists its own in the option `formTypes`. */
export interface FormType {
  /** What to write in place of the built-in class names. Those that are not listed stay. */
  readonly classes?: { readonly [Name in FormClass]?: string } & {
    readonly [Name in FieldClass]?: string | ((field: FieldState) => string)
  }
  /** Arranges a field's parts, in place of the built-in `<div>` or `<fieldset>`. */
  readonly Field?: (parts: FieldParts) => ComponentChildren
}

export const builtInFormTypes: Readonly<Record<'simple' | 'default', FormType>> = {
  simple: {},
  default: { Field: ({ control }) => control },
}
