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

function anyWord(...words: string[]): RegExp {
  return new RegExp(`(?:^|_)(?:${words.join('|')})s?\\d*(?:_|$)`)
}

/** Secret even as a number. */
const secretNumber = anyWord(
  'pin(?:_?code)?$',
  '[th]?otp(?:_code)?$',
  'pass_?code',
  'cv[vc]',
  'ssn',
  'card_?number',
)

const secretText = anyWord(
  '[a-z]*(?:pass_?word|passwort|passwd|passphrase|pwd)[a-z]*',
  '[a-z]*(?:token|secret)(?:hash|key)?',
  '(?:pass|pw)(?:_?hash)?$',
  'salt|hash|hashed|digest|crypt|encrypted|ciphertext|credential|jwt|[th]?otp|nonce',
  '(?:api|access|private|auth|session|signing|encryption|license|activation|reset|recovery|master)_?key',
  '(?:stripe|aws|openai|anthropic|sendgrid|mailgun|twilio|client|consumer|app|ssh|webhook|hmac|shared|service)_?key',
  '(?:recovery|backup|reset|verification|confirmation|activation|auth|access|security|mfa|2fa)_?code',
  'security_(?:stamp|answer)|social_security|session_data|(?:mfa|2fa|two_factor)_(?:seed|key)|connection_string',
)

/** In a table of secrets, the secret itself often has a plain name. */
const tableOfSecrets = /(?:^|_)(?:session|token|secret|credential|api_?key|password(?:_reset)?)s?$/
/** There the key is no secret. */
const tableOfFactors = /(?:^|_)(?:two_?factor|2fa|mfa|[th]?otp|authenticator|verification)s?(?:_|$)/
const plainSecret = /^(?:id|sid|session_id|sess|key|value|data|payload)$/

function snakeCase(name: string): string {
  return (underscore(name).match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join('_')
}

/**
 * Whether a value that no schema lists should be kept from pages and generated schemas. It goes by names alone, and in
 * doubt says yes. Ask only about strings, numbers and UUIDs: a flag, a timestamp or a choice tells no secret.
 */
export function isSecretName(table: string, name: string, kind: 'string' | 'number' | 'uuid'): boolean {
  const words = snakeCase(name)
  if (secretNumber.test(words)) return true
  if (kind === 'number') return /(?:^|_)(?:password|secret|token)$/.test(words)
  if (tableOfSecrets.test(snakeCase(table)) && plainSecret.test(words) && kind !== 'uuid') return true
  if (tableOfFactors.test(snakeCase(table)) && /^(?:key|value|data|seed|code)$/.test(words)) return true
  return secretText.test(words) && !(kind === 'uuid' && words.endsWith('_id'))
}

/** The same for a property of a record that has no schema. */
export function isSecretValue(resource: string, name: string, value: unknown): boolean {
  if (typeof value === 'boolean' || value instanceof Date) return false
  return isSecretName(
    resource,
    name,
    typeof value === 'number' || typeof value === 'bigint' ? 'number' : 'string',
  )
}
