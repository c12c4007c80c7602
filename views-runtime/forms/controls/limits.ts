import { pathBelow } from '../../fields/error-path.js'
import type { Field } from '../../fields/field.js'
import { isDay, isTime, readMoment } from '../../fields/values/moments.js'
import { hasCode } from '../sections/error-index.js'
import type { ControlState } from './control-state.js'

const controlNumber = /^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i
const controlTime = /\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/
const controlEmail = /^[\w.!#$%&'*+/=?^`{|}~-]+@[a-z\d]+([.-][a-z\d]+)*$/i

/**
 * Whether a browser would keep the text in the control. It empties a number control that holds `12abc`, and will
 * not submit a saved address that it takes for none. Such a text is shown in a text control.
 */
export function keepsText(input: ControlState, text: string): boolean {
  if (text === '') return true
  switch (input.as) {
    case 'number':
      return controlNumber.test(text) && !isAmbiguous(input)
    case 'date':
      return isDay(text)
    case 'time':
      return isTime(text) && controlTime.test(text)
    case 'datetime-local':
      return /^.{10}[T ][\d:.]+$/.test(text) && controlTime.test(text) && readMoment(text) !== undefined
    case 'email':
      return input.invalid || controlEmail.test(text)
    case 'url':
      return input.invalid || (!/\s/.test(text) && URL.canParse(text))
    default:
      return true
  }
}

function isAmbiguous({ invalid, section, plan }: ControlState): boolean {
  return invalid && hasCode(section.form.errors?.get(pathBelow(section.path, plan.name)), 'ambiguous_number')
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
export function demandsValue({ required, insists, isUntouched }: ControlState, isEmpty: boolean): boolean {
  return required && (insists || !(isUntouched && isEmpty))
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
