import { underscore } from '../words/inflector.js'
import type { Field } from './field.js'

const passwordName = /(^|_)(password|passphrase|passwd)(_|$)/

/**
 * Whether a field must never be shown: its format is `password`, or it is text with a name such as `password`,
 * `newPassword` or `password_digest`.
 */
export function isPassword(name: string, field?: Field): boolean {
  if (field?.format === 'password') return true
  const isText =
    field === undefined || (field.type === 'string' && !field.choices) || field.type === 'unknown'
  return isText && /pass/i.test(name) && passwordName.test(underscore(name))
}
