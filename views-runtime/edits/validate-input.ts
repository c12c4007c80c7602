import type { StandardSchemaV1 } from '@standard-schema/spec'
import { unknownField, type ValueType } from '../fields/field.js'
import { childPath } from '../fields/form-errors.js'
import { type Issue, issuePath, isTypeIssue } from '../fields/libraries.js'
import { readText } from '../fields/types/read-text.js'
import { validateEdit } from '../fields/validating/validate-edit.js'
import type { DecimalMark } from '../fields/values/numbers.js'
import { submittedValue } from '../fields/values/submitted.js'
import { excusedPaths, pairRows, valueBefore } from './edited-value.js'
import type { Input, Reader } from './input.js'
import { issueError } from './issue-error.js'

const noGuess = Symbol('no guess')

type Guess = (text: string, locale: string, mark: DecimalMark | undefined) => unknown

function as(type: ValueType): Guess {
  return (text, locale, mark) => {
    const reading = readText(text, { ...unknownField, type }, locale, 'UTC', mark)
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
        value: guess(refusal.text, locale, refusal.location.input?.mark ?? refusal.location.holder?.mark),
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

/** Whether a guess helped. A value that is now too small, for example, at least has the right type. */
function isProgress(before: Issue, after: Issue | undefined): boolean {
  return after === undefined || (isTypeIssue(before) && !isTypeIssue(after))
}

function replace({ input, holder, key }: IssueLocation, value: unknown): void {
  if (!input || !holder || key === undefined) return
  input.value = value
  Reflect.set(holder.value as object, key, value)
}

/** Where an issue belongs. There is no `input` for a value that was not sent. */
interface IssueLocation {
  readonly path: string
  readonly input?: Input
  /** The object or list that holds the input, and its key there. */
  readonly holder?: Input
  readonly key?: string
}

export function locateIssue(issue: Issue, root: Input): IssueLocation {
  let location: IssueLocation = { path: '', input: root }
  for (const key of issuePath(issue)) {
    const input = location.input?.children?.get(key)
    location = { path: input?.path ?? childPath(location.path, key), input, holder: location.input, key }
  }
  return location
}

/** The languages in the input, except the default one. */
export function languagesIn({ translations, children }: Input, tags = new Set<string>()): Set<string> {
  for (const tag of translations?.keys() ?? []) tags.add(tag)
  for (const child of children?.values() ?? []) languagesIn(child, tags)
  return tags
}

/** A copy of the input in which another language's edited translations replace the default language's. */
function inLanguage(input: Input, tag: string, swapped: Set<Input>): Input {
  const text = input.translations?.get(tag)
  if (text && text.value !== null && text.value !== undefined) {
    // Blank counts as missing.
    if (typeof text.value === 'string' && text.value.trim() === '') text.value = null
    else return swapped.add(text) && text
  }
  const children = new Map(
    Array.from(input.children ?? [], ([key, child]) => [key, inLanguage(child, tag, swapped)]),
  )
  const changed = [...children].filter(([key, child]) => child !== input.children?.get(key))
  if (changed.length === 0) return input
  const value = Object.assign(
    Array.isArray(input.value) ? [] : {},
    input.value,
    Object.fromEntries(changed.map(([key, child]) => [key, child.value])),
  )
  return { ...input, children, value }
}

function takeOutput(input: Input | undefined, output: unknown, swapped: ReadonlySet<Input>): void {
  if (!input) return
  if (swapped.has(input)) input.value = output
  else if (Array.isArray(output))
    for (const [index, row] of pairRows(output, input).entries()) takeOutput(row, output[index], swapped)
  else
    for (const [name, child] of input.children ?? []) takeOutput(child, submittedValue(output, name), swapped)
}

/**
 * Validates one language's translations. The schema describes a single string, so it runs again for each language, and
 * its output replaces that language's values.
 */
export async function validateTranslation(
  schema: StandardSchemaV1,
  root: Input,
  tag: string,
  { locale, refuse }: Reader,
): Promise<void> {
  const swapped = new Set<Input>()
  const input = inLanguage(root, tag, swapped)
  if (swapped.size === 0) return
  const result = await validateInput(schema, input, locale)
  if (!result.issues) takeOutput(input, result.value, swapped)
  for (const issue of result.issues ?? []) {
    const { path, input: refused } = locateIssue(issue, input)
    refuse(path, issueError(issue, refused, locale))
  }
}
