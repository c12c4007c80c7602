import type { FieldError } from '../fields/form-errors.js'
import { fieldError, ownError } from '../fields/form-errors.js'
import type { Issue } from '../fields/libraries.js'
import { zodLocaleMessage } from '../fields/libraries.js'
import { timestampText } from '../fields/values/dates.js'
import { decimalMark } from '../fields/values/numbers.js'
import type { Input } from './input.js'

/** How Zod and Valibot word an issue when the schema's author gave no message. */
const stockMessage =
  /^(Too (small|big)|Invalid [\w -]+): (expected|received|must) |^Invalid (input|email address|URL|UUID|ISO \w+)$/i

const formatCodes = new Map([
  ['email', 'not_an_email'],
  ['url', 'not_a_url'],
])

/**
 * A library's stock message becomes one of our codes, which can be translated. An author's message stays, and is
 * its own code where it is spelled like one: `ends_before_start`.
 */
export function issueError(issue: Issue, input: Input | undefined, locale: string): FieldError {
  const { message } = issue
  if (!stockMessage.test(message) && !isZodTranslation(issue, input)) return ownError(message)
  const [code, values] = classify(issue, input, locale)
  return fieldError(code, locale, values)
}

function isZodTranslation(issue: Issue, input: Input | undefined): boolean {
  return issue.code !== undefined && issue.message === zodLocaleMessage(issue, input?.value)
}

type Classified = [code: string, values?: Record<string, unknown>]

function classify(issue: Issue, input: Input | undefined, locale: string): Classified {
  const value = input?.value
  if (!input || value === undefined || value === null || value === '') return ['required']
  const name = issue.code ?? issue.type ?? ''
  if (/^(too_small|min_\w+|gt_value|non_empty)$/.test(name)) {
    return outOfBounds(value, 'low', issue.minimum ?? issue.requirement ?? 1, issue, locale)
  }
  if (/^(too_big|max_\w+|lt_value)$/.test(name)) {
    return outOfBounds(value, 'high', issue.maximum ?? issue.requirement, issue, locale)
  }
  if (name.endsWith('multiple_of'))
    return ['not_a_multiple', { step: shown(issue.divisor ?? issue.requirement, locale) }]
  const types = issue.values ?? issue.requirement
  if (value instanceof Blob && Array.isArray(types)) return ['file_type', { types: types.join(', ') }]
  if (value === false && input.field.type === 'boolean' && /^(invalid_value|literal)$/.test(name))
    return ['must_accept']
  if (input.field.choices) return ['not_a_choice']
  if (input.field.type === 'integer' && typeof value === 'number' && !Number.isInteger(value))
    return ['not_an_integer']
  return [formatCodes.get(issue.format ?? name) ?? 'invalid']
}

function outOfBounds(
  value: unknown,
  side: 'low' | 'high',
  bound: unknown,
  issue: Issue,
  locale: string,
): Classified {
  const low = side === 'low'
  const count = Number(bound)
  if (typeof value === 'string') {
    if (typeof bound === 'string') return [low ? 'at_least' : 'at_most', { limit: bound }]
    return low && count === 1 ? ['required'] : [low ? 'too_short' : 'too_long', { count }]
  }
  if (Array.isArray(value)) return [low ? 'too_few' : 'too_many', { count }]
  if (value instanceof Blob) return low ? ['invalid'] : ['file_too_large', { limit: fileSize(count, locale) }]
  if (value instanceof Date) {
    return [low ? 'too_early' : 'too_late', { limit: timestampText(new Date(count)).replace('T', ' ') }]
  }
  const values = { limit: shown(bound, locale) }
  const exclusive = issue.inclusive === false || issue.type === 'gt_value' || issue.type === 'lt_value'
  return exclusive ? [low ? 'greater_than' : 'less_than', values] : [low ? 'at_least' : 'at_most', values]
}

/** Without separators, which would spoil a year. */
function shown(number: unknown, locale: string): string {
  return String(number).replace('.', decimalMark(locale))
}

export function fileSize(bytes: number, locale: string): string {
  const [unit, size] = bytes >= 1e6 ? ['MB', 1e6] : bytes >= 1e3 ? ['kB', 1e3] : ['B', 1]
  return `${shown(Math.floor((bytes / size) * 10) / 10, locale)} ${unit}`
}
