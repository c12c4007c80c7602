import { submittedValue } from '../fields/values/submitted.js'
import { isExact } from './input.js'

/** A button of this name sends its form to be shown again with what was typed, and not to be saved. */
export const refreshName = '_refresh'

/** The id of the control whose button has done so, given a form's values. */
export function refreshedBy(sent: unknown): string | undefined {
  const id = submittedValue(sent, refreshName)
  return typeof id === 'string' && !isExact(sent) ? id : undefined
}
