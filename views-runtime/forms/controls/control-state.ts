import type { ComponentChildren } from 'preact'
import type { FieldState } from '../../core/form-type.js'
import type { LinkChanges } from '../../edits/sent-choices.js'
import type { Field } from '../../fields/field.js'
import type { FieldContext, FieldValue } from '../../fields/types/field-type.js'
import { fieldTypeOf } from '../../fields/types/registry.js'
import {
  dateText,
  isDateString,
  isTime,
  readTimestamp,
  timestampText,
  toLocalTime,
  zoneFor,
} from '../../fields/values/dates.js'
import { decimalMark } from '../../fields/values/numbers.js'
import { submittedList } from '../../fields/values/submitted.js'
import { keyText, referenceTo } from '../../records/key.js'
import { associationThrough, modelOf } from '../../records/model.js'
import { isCollection } from '../../records/subject.js'
import type { Attributes } from '../../rendering/elements.js'
import { fieldContext } from '../../texts/field-context.js'
import { hasOwnText } from '../../texts/labels.js'
import type { Dependence, LinkPage } from '../collections.js'
import { InvalidFieldError } from '../errors.js'
import type { FieldPlan } from '../field-plan.js'
import type { Collection, Section } from '../section.js'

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
  /**
   * Whether the control shows the stored value. That is not validated unless it is edited, so the browser must accept
   * it too.
   */
  readonly isUntouched: boolean
  /** Whether the view itself passed `required`. */
  readonly isRequiredByView: boolean
  /** Its text is JSON. */
  readonly isJson: boolean
  /** Whether the value is a list. */
  readonly isList: boolean
  readonly hint: ComponentChildren
  readonly collection: Collection | undefined
  /** Set where the choices depend on other fields. */
  readonly dependence?: Dependence
  /** Set for a many-to-many that is too long to list. The control's value is then only what is to be added. */
  readonly linkPage?: LinkPage
  /** For checkboxes of a many-to-many, the ids that are linked. The save changes only what differs from them. */
  readonly linkedIds?: readonly string[]
  /** The changes that were sent for either. */
  readonly linkChanges?: LinkChanges
  readonly blank: boolean | string | undefined
  /** The ids of its hint and errors. */
  readonly describedBy: string | undefined
  /** The attributes that the app has passed. */
  readonly passed: Attributes | undefined
}

/** What a control shows: what was typed, or else the record's value. */
export function shownText(input: ControlState): string {
  const { typed } = input
  if (typed === undefined) return input.isJson ? jsonText(input.stored, 2) : valueText(input, input.stored)
  // A query repeats a key where a body keeps the last.
  return typedText(Array.isArray(typed) ? typed.at(-1) : typed)
}

/** The same for a list. */
export function shownTexts(input: ControlState): string[] {
  const texts = input.typed === undefined ? storedTexts(input) : submittedList(input.typed).map(typedText)
  return texts.filter((text) => text !== '')
}

export function storedEntries({ stored, isList }: ControlState): unknown[] {
  return isList && isCollection(stored) && !(stored instanceof Uint8Array) ? [...stored] : [stored]
}

function storedTexts(input: ControlState): string[] {
  return storedEntries(input).map((entry) => valueText(input, entry))
}

/** A client can send anything in place of a string. */
function typedText(typed: unknown): string {
  return typeof typed === 'object' ? '' : String(typed ?? '')
}

/**
 * Whether a number is written in the page's language. `<input type="number">` goes by the browser's language, and
 * drops the keys that it does not expect, so that `12,5` becomes 125. It is used only where the view passes that `type`.
 */
export function isTypedAsText({ as, passed }: ControlState): boolean {
  return (as === 'text' || as === 'number') && passed?.type !== 'number' && passed?.type !== 'range'
}

/** A value as its control writes it. A record stands for what the field refers to it by. */
export function valueText(input: ControlState, value: unknown): string {
  const { as, section, plan } = input
  if (value === undefined || value === null) return ''
  if (typeof value === 'string') {
    const isCalendar = as === 'datetime-local' || (as === 'date' && !isDateString(value))
    const timestamp = isCalendar ? readTimestamp(value) : undefined
    if (timestamp) return dateControlText(input, timestamp)
  }
  if (typeof value !== 'object') return scalarText(input, value as FieldValue)
  if (value instanceof Date) return dateControlText(input, value)
  if (value instanceof Uint8Array) return keyText(value)
  if (hasKey(value)) return referenceTo(value, associationThrough(section.model, plan.choicesOf)?.references)
  if (hasOwnText(value) && !Array.isArray(value)) return String(value)
  // The schema expects a scalar, so the stored data is at fault and not the view.
  if (!['unknown', 'object'].includes((plan.field.items ?? plan.field).type)) return jsonText(value)
  const problem = `holds an object, which no control can show. Write <f.FieldsFor name="${plan.name}">, or pass a value.`
  throw new InvalidFieldError(`"${plan.name}"`, section.place.resource, problem)
}

/** What the type of a control's field is told. For a list, it is that of the entries. */
export function contextOf(input: ControlState): FieldContext {
  const { section, plan } = input
  const field = plan.field.type === 'array' ? (plan.field.items ?? plan.field) : plan.field
  const context = fieldContext(section.scope.visit, section.place, plan.choicesOf, field)
  return isTypedAsText(input) ? { ...context, mark: decimalMark(context.locale) } : context
}

/** A chosen value must stay as its option spells it. */
function scalarText(input: ControlState, value: FieldValue): string {
  const isChosen = input.collection !== undefined || input.plan.field.choices !== undefined
  if (isChosen && !isTypedAsText(input) && !(value instanceof Date)) return String(value)
  const context = contextOf(input)
  return fieldTypeOf(context.field).controlText(value, context)
}

function jsonText(value: unknown, indent?: number): string {
  if (value === undefined || value === null) return ''
  return JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each), indent)
}

export function hasKey(value: object): boolean {
  return 'id' in value || modelOf(value) !== undefined
}

/** The time zone in which a control shows timestamps. */
export function zoneOf({ as, plan, section }: ControlState): string {
  const { timeZone } = section.scope.visit
  return as === 'datetime-local' ? zoneFor(plan.choicesOf, plan.field.items ?? plan.field, timeZone) : 'UTC'
}

function dateControlText(input: ControlState, timestamp: Date): string {
  const {
    as,
    plan: { field },
  } = input
  if (Number.isNaN(timestamp.getTime())) return ''
  if (as === 'date' || (field.items ?? field).type === 'date') return dateText(timestamp)
  if (as === 'time') return timestampText(timestamp).slice(11)
  return as === 'datetime-local'
    ? timestampText(toLocalTime(timestamp, zoneOf(input)))
    : scalarText(input, timestamp)
}

const controlNumber = /^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i
const controlTime = /\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/
const controlEmail = /^[\w.!#$%&'*+/=?^`{|}~-]+@[a-z\d]+([.-][a-z\d]+)*$/i

/**
 * Whether a browser would keep the string in this kind of control. It empties a number control that holds `12abc`, and
 * refuses to submit a stored email address that it considers invalid. Such a string is shown in a text control.
 */
export function keepsText(input: ControlState, text: string): boolean {
  if (text === '') return input.as !== 'number' || !isTypedAsText(input)
  switch (input.as) {
    case 'number':
      return !isTypedAsText(input) && controlNumber.test(text)
    case 'date':
      return isDateString(text)
    case 'time':
      return isTime(text) && controlTime.test(text)
    case 'datetime-local':
      return /^.{10}[T ][\d:.]+$/.test(text) && controlTime.test(text) && readTimestamp(text) !== undefined
    case 'email':
      return input.invalid || controlEmail.test(text)
    case 'url':
      return input.invalid || (!/\s/.test(text) && URL.canParse(text))
    default:
      return true
  }
}

/** A control's `step`. Browsers count steps from `min`, or else from the value, where a schema counts from 0. */
export function stepOf(
  { as, isUntouched }: ControlState,
  field: Field,
  text: string,
): number | 'any' | undefined {
  if (as === 'time' || as === 'datetime-local') {
    if (text.includes('.')) return 'any'
    return /:\d\d:(?!00)/.test(text) ? 1 : undefined
  }
  if (as !== 'number') return undefined
  const step = field.step ?? (field.type === 'integer' || field.type === 'bigint' ? 1 : undefined)
  if (step === undefined) return 'any'
  const isOnStep = (value: number): boolean => Math.abs(value / step - Math.round(value / step)) < 1e-9
  return isOnStep(field.min ?? Number(text)) && (!isUntouched || isOnStep(Number(text))) ? field.step : 'any'
}

/** Whether the browser is to refuse the control when it is empty. */
export function isRequiredInBrowser(
  { required, isRequiredByView, isUntouched }: ControlState,
  isEmpty: boolean,
): boolean {
  return required && (isRequiredByView || !(isUntouched && isEmpty))
}

/** A number control's bounds, without those that its stored value is beyond. */
export function boundsOf(
  { isUntouched }: ControlState,
  { min, max }: Field,
  text: string,
): Pick<Field, 'min' | 'max'> {
  const stored = isUntouched && text !== '' ? Number(text) : Number.NaN
  return { min: stored < (min ?? stored) ? undefined : min, max: stored > (max ?? stored) ? undefined : max }
}
