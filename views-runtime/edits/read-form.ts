import { randomUUID } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import { describeSchema, isOpaque, unreadableReason } from '../fields/describing/describe-schema.js'
import type { FieldError, FormErrors } from '../fields/form-errors.js'
import { validateEdit } from '../fields/validating/validate-edit.js'
import { isSubmitted, type Submitted, submittedValue } from '../fields/values/submitted.js'
import type { ModelDescription } from '../records/model.js'
import { valueBefore } from './edited-value.js'
import { UnreadableSchemaError } from './errors.js'
import { type Input, isExact, positionBelow, type Reader } from './input.js'
import { issueError } from './issue-error.js'
import { readValue } from './reading/read-value.js'
import { refreshedBy } from './refresh.js'
import { languagesIn, locateIssue, validateInput, validateTranslation } from './validate-input.js'

interface ReadOptions {
  readonly locale?: string
  readonly timeZone?: string
  /** The saved record that is being edited. */
  readonly record?: object
  /** The model that is being saved. */
  readonly model?: ModelDescription
  /** The server's own values: those that the input may replace, and those that replace the input. */
  readonly built?: Submitted
  readonly set?: Submitted
}

/** What was sent, and what the schema has made of it. */
type FormReading =
  | { readonly input: Input; readonly output: unknown; readonly errors?: undefined }
  | { readonly errors: FormErrors }

/** Reads and validates submitted values, and works out which of them are edits. */
export async function readForm(
  schema: StandardSchemaV1,
  sent: unknown,
  options: ReadOptions,
): Promise<FormReading> {
  // No errors and no value: whoever saves shows the form again.
  if (refreshedBy(sent) !== undefined) return { errors: {} }
  const { locale = 'en', timeZone = 'UTC', record, model, built = {}, set = {} } = options
  const errors = new Map<string, FieldError[]>()
  const reader: Reader = {
    locale,
    timeZone,
    built,
    set,
    read: (raw, position) => readValue(raw, position, reader),
    refuse(path, error) {
      const others = errors.get(path) ?? []
      if (!others.some(({ message }) => message === error.message)) errors.set(path, [...others, error])
    },
  }

  const root = positionBelow(
    { isExact: isExact(sent) },
    { field: describeSchema(schema), path: '', stored: record, model, isNew: model && !record },
  )
  const input = reader.read(model && isSubmitted(sent) ? { ...built, ...sent, ...set } : sent, root)
  const unreadable = new Set(errors.keys())
  const result = await validateInput(schema, input, locale)
  for (const issue of result.issues ?? []) {
    const { path, input: refused } = locateIssue(issue, input)
    if (!unreadable.has(path)) reader.refuse(path, issueError(issue, refused, locale))
  }
  for (const tag of model ? languagesIn(input) : []) await validateTranslation(schema, input, tag, reader)
  if (result.issues || errors.size > 0) return { errors: Object.fromEntries(errors) }
  const reason = model || isOpaque(schema) ? unreadableReason(schema) : undefined
  if (reason !== undefined) await requireClosed(schema, input, reason)
  const altered = alteredFields(input, result.value)
  if (altered.length > 0) await noteDerived(schema, input, altered, result.value)
  return { input, output: result.value }
}

/** A schema whose fields cannot be read has been given all that was sent. It must drop what it does not list. */
async function requireClosed(schema: StandardSchemaV1, { value }: Input, reason: string): Promise<void> {
  if (!isSubmitted(value)) return
  const unlisted = randomUUID()
  const result = await schema['~standard'].validate({ ...value, [unlisted]: '1' })
  if (!result.issues && submittedValue(result.value, unlisted) !== undefined)
    throw new UnreadableSchemaError(reason)
}

/** The unedited fields whose values the schema has transformed. */
function alteredFields(input: Input, output: unknown): [name: string, Input][] {
  return [...(input.kept ? [] : (input.children ?? []))].filter(
    ([name, { kept, children, value }]) =>
      kept === 'untouched' &&
      !children &&
      value !== undefined &&
      !isDeepStrictEqual(value, submittedValue(output, name)),
  )
}

/** Marks such a field as edited if the schema derives it from an edited one, as a slug from a title. */
async function noteDerived(
  schema: StandardSchemaV1,
  input: Input,
  altered: readonly [string, Input][],
  output: unknown,
): Promise<void> {
  const before = valueBefore(input)
  const untouched = Array.from(input.children?.keys() ?? [], (name) => [name])
  const earlier = await validateEdit(schema, before, () => ({ before, untouched })).catch(() => undefined)
  if (!earlier || earlier.issues) return
  for (const [name, child] of altered) {
    if (!isDeepStrictEqual(submittedValue(earlier.value, name), submittedValue(output, name)))
      child.kept = undefined
  }
}
