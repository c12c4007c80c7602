import type { CatalogColumn } from '../../../catalog/catalog.js'
import { snakeCase } from '../../../code/words.js'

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
  '(?:recovery|backup|reset|verification|confirmation|activation|auth|access|security|mfa|2fa)_?code',
  'security_(?:stamp|answer)|social_security|session_data|(?:mfa|2fa)_seed|connection_string',
)

/** In a table of secrets, the secret itself often has a plain name. */
const tableOfSecrets = /(?:^|_)(?:session|token|secret|credential|api_?key|password(?:_reset)?)s?$/
const plainSecret = /^(?:id|sid|session_id|sess|key|value|data|payload)$/

/** Goes by names alone, and in doubt says yes. A flag, a moment or a count tells no secret. */
export function looksSecret(table: string, { name, storage, choices }: CatalogColumn): boolean {
  const words = snakeCase(name)
  if (choices || ['boolean', 'timestamp', 'date', 'time'].includes(storage)) return false
  if (secretNumber.test(words)) return true
  if (storage === 'integer' || storage === 'number') return /(?:^|_)(?:password|secret|token)$/.test(words)
  if (tableOfSecrets.test(snakeCase(table)) && plainSecret.test(words) && storage !== 'uuid') return true
  return secretText.test(words) && !(storage === 'uuid' && words.endsWith('_id'))
}
