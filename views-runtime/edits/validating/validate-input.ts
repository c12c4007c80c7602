import type { StandardSchemaV1 } from '@standard-schema/spec'
import { type FieldType, unknownField } from '../../fields/field.js'
import { type Issue, isTypeIssue } from '../../fields/libraries/issues.js'
import { validateEdit } from '../../fields/validating/validate-edit.js'
import { readText } from '../../fields/values/read-text.js'
import { excusedPaths, valueBefore } from '../edited-value.js'
import type { Input } from '../input.js'
import { type IssueLocation, locateIssue } from './locate-issue.js'

const noGuess = Symbol('no guess')

type Guess = (text: string, locale: string) => unknown

function as(type: FieldType): Guess {
  return (text, locale) => {
    const reading = readText(text, { ...unknownField, type }, locale)
    return 'value' in reading ? reading.value : noGuess
  }
}

const guesses: readonly Guess[] = [
  (text) => (text === '' ? null : noGuess),
  (text) => (text === '' ? [] : noGuess),
  (text) => (text === '' ? undefined : noGuess),
  as('number'),
  as('boolean'),
  as('datetime'),
  as('bigint'),
]

/**
 * Runs the schema. Where its library does not tell a field's type and the string is refused, the string is offered
 * as each other type in turn, for all such fields at once.
 */
export async function validateInput(
  schema: StandardSchemaV1,
  root: Input,
  locale: string,
): Promise<StandardSchemaV1.Result<unknown>> {
  const validate = (): Promise<StandardSchemaV1.Result<unknown>> =>
    validateEdit(schema, root.value, () => {
      const untouched = excusedPaths(root)
      return { untouched, before: root.saved && untouched.length > 0 ? valueBefore(root) : undefined }
    })
  let result = await validate()
  for (const guess of guesses) {
    if (!result.issues) break
    const trials = refusedStrings(result.issues, root)
      .map((refusal) => ({
        ...refusal,
        value: guess(refusal.text, isPlainNumber(refusal.location) ? 'en' : locale),
      }))
      .filter(({ value }) => value !== noGuess)
    if (trials.length === 0) continue

    for (const { location, value } of trials) replace(location, value)
    result = await validate()
    const left = new Map(result.issues?.map((issue) => [locateIssue(issue, root).path, issue]))
    const failed = trials.filter(({ location, issue }) => !isProgress(issue, left.get(location.path)))
    for (const { location, text } of failed) replace(location, text)
    if (failed.length > 0) result = await validate()
  }
  return result
}

function refusedStrings(
  issues: readonly Issue[],
  root: Input,
): { location: IssueLocation; issue: Issue; text: string }[] {
  return issues.flatMap((issue) => {
    const location = locateIssue(issue, root)
    const { field, value, kept } = location.input ?? {}
    const open = field?.type === 'unknown' && location.holder && !kept
    return open && typeof value === 'string' ? [{ location, issue, text: value }] : []
  })
}

function isPlainNumber({ input, holder }: IssueLocation): boolean {
  return Boolean(input?.isPlainNumber ?? holder?.isPlainNumber)
}

/** A value that is now too small, say, at least has the right type. */
function isProgress(before: Issue, after: Issue | undefined): boolean {
  return after === undefined || (isTypeIssue(before) && !isTypeIssue(after))
}

function replace({ input, holder, key }: IssueLocation, value: unknown): void {
  if (!input || !holder || key === undefined) return
  input.value = value
  Reflect.set(holder.value as object, key, value)
}
