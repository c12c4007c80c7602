import type { StandardSchemaV1 } from '@standard-schema/spec'
import { describeSchema } from './describe-schema.js'
import type { FieldError, FormErrors } from './form-errors.js'
import { issueError } from './issue-error.js'
import { placeOf } from './issues.js'
import { type Input, readInput } from './read-input.js'
import { isSubmitted } from './submitted.js'
import { validateInput } from './validate-input.js'

export interface ParseFormOptions {
  /** The language that numbers were typed in. Defaults to `en`. */
  readonly locale?: string
  /**
   * The record that is being updated. A field that was not sent is then checked with the record's value and left
   * out of the result, and a nested row's `id` must be that of one of the record's rows.
   */
  readonly record?: object
}

type RowId<Row> = Row extends { readonly id?: infer Id } ? NonNullable<Id> : string | number

type FormRow<Row> =
  (FormValue<Row> & { id?: RowId<Row>; _destroy?: undefined }) | { id: RowId<Row>; _destroy: true }

/** A schema's output, in which a nested row has its `id` if it is saved, and is `{ id, _destroy: true }` if removed. */
export type FormValue<T> = T extends Date | Blob
  ? T
  : T extends readonly (infer Item)[]
    ? [Item] extends [Readonly<Record<string, unknown>>]
      ? FormRow<Item>[]
      : T
    : T extends Readonly<Record<string, unknown>>
      ? { [Name in keyof T]: FormValue<T[Name]> }
      : T

export type FormResult<Value> =
  | { readonly value: Value; readonly errors?: undefined }
  | { readonly value?: undefined; readonly errors: FormErrors }

type Output<Schema extends StandardSchemaV1> = FormValue<StandardSchemaV1.InferOutput<Schema>>

/**
 * Turns submitted strings into a schema's types, drops the fields that it does not list, and validates.
 *
 * - An emptied field is `null` where the schema takes that. Where it is only optional, its key is there with the
 *   value `undefined`: clear it. A key that is absent means "unchanged", as do an empty password and no file.
 * - Nested rows keep their `id`, listed in the schema or not. A saved row marked `_destroy` is not validated and
 *   comes back in its place as `{ id, _destroy: true }`; an unsaved one is dropped.
 *
 * @example
 * const { value, errors } = await parseForm(schema, r.input, { locale: r.locale })
 */
export function parseForm<Schema extends StandardSchemaV1>(
  schema: Schema,
  input: unknown,
  options?: ParseFormOptions & { readonly record?: undefined },
): Promise<FormResult<Output<Schema>>>
export function parseForm<Schema extends StandardSchemaV1>(
  schema: Schema,
  input: unknown,
  options: ParseFormOptions,
): Promise<FormResult<Partial<Output<Schema>>>>
export async function parseForm(
  schema: StandardSchemaV1,
  input: unknown,
  { locale = 'en', record }: ParseFormOptions = {},
): Promise<FormResult<unknown>> {
  const errors = new Map<string, FieldError[]>()
  const refuse = (path: string, error: FieldError): void => {
    const others = errors.get(path) ?? []
    if (!others.some(({ message }) => message === error.message)) errors.set(path, [...others, error])
  }

  const field = describeSchema(schema)
  const root = readInput(input ?? {}, field, '', record, { locale, refuse })
  const unreadable = new Set(errors.keys())
  const result = await validateInput(schema, root, locale)
  for (const issue of result.issues ?? []) {
    const { path, input: refused } = placeOf(issue, root)
    if (!unreadable.has(path)) refuse(path, issueError(issue, refused, locale))
  }
  if (result.issues || errors.size > 0) return { errors: Object.fromEntries(errors) }
  return { value: complete(result.value, root) }
}

/** Gives the output what the schema never saw, ids and removed rows, and takes out what was not sent. */
function complete(output: unknown, { children, removed = [], id }: Input): unknown {
  if (!children) return output
  if (Array.isArray(output)) {
    // After a transform that drops or adds rows, there is no telling which id was whose.
    const aligned = output.length === children.size
    const rows = aligned
      ? [...children.values()].map((row, index) => complete(output[index], row))
      : [...output]
    for (const row of removed.toReversed()) rows.splice(row.after, 0, { id: row.id, _destroy: true })
    return rows
  }
  if (!isSubmitted(output) || Object.getPrototypeOf(output) !== Object.prototype) return output
  const value = { ...output }
  for (const [name, child] of children) {
    if (child.unchanged) delete value[name]
    else if (Object.hasOwn(value, name)) value[name] = complete(value[name], child)
  }
  if (id !== undefined) value.id ??= id
  return value
}
