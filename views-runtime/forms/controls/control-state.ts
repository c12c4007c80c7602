import type { ComponentChildren } from 'preact'
import type { FieldState } from '../../core/form-type.js'
import type { Attributes } from '../../rendering/elements.js'
import type { FieldPlan } from '../planning/field-plan.js'
import type { Collection, Section } from '../sections/form.js'

/** All that a control is made from. */
export interface ControlState extends FieldState {
  readonly section: Section
  readonly plan: FieldPlan
  /** The control's `name`: `property[title]`. */
  readonly name: string
  readonly id: string
  /** The record's value. */
  readonly stored: unknown
  /** What was submitted, where the form is shown again. */
  readonly typed: unknown
  /** It shows the record's value, which is left alone if it comes back so. The browser must then let it through. */
  readonly isUntouched: boolean
  /** The view itself asks for a value. */
  readonly insists: boolean
  /** Its text is JSON. */
  readonly isJson: boolean
  /** Whether the value is a list. */
  readonly isList: boolean
  readonly hint: ComponentChildren
  readonly collection: Collection | undefined
  readonly blank: boolean | string | undefined
  /** The ids of its hint and errors. */
  readonly describedBy: string | undefined
  /** The attributes that the app has passed. */
  readonly passed: Attributes | undefined
}
