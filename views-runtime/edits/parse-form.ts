import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { FormErrors } from '../fields/form-errors.js'
import { loadBuiltInTexts } from '../languages/built-in/index.js'
import { formValue, untouchedValues } from './edited-value.js'
import { MissingRecordError } from './errors.js'
import { readForm } from './read-form.js'
import { shownIn } from './shown.js'

export interface ParseFormOptions {
  /** The language that numbers were typed in. Defaults to `en`. */
  readonly locale?: string
  /**
   * The record that is being updated. It is required for the form of a saved record. A field that was not sent is then
   * left out, and one that was sent unchanged has the record's own value. A nested row's `id` must be that of one of
   * the record's rows.
   */
  readonly record?: object
}

type RowId<Row> = Row extends { readonly id?: infer Id } ? NonNullable<Id> : string | number

type RowValue<Row> =
  (FormValue<Row> & { id?: RowId<Row>; _destroy?: undefined }) | { id: RowId<Row>; _destroy: true }

/** A schema's output, in which a nested row has its `id` if it is saved, and is `{ id, _destroy: true }` if removed. */
export type FormValue<T> = T extends Date | Blob
  ? T
  : T extends readonly (infer Item)[]
    ? [Item] extends [Readonly<Record<string, unknown>>]
      ? RowValue<Item>[]
      : T
    : T extends Readonly<Record<string, unknown>>
      ? { [Name in keyof T]: FormValue<T[Name]> }
      : T

export type FormResult<Value> =
  | { readonly value: Value; readonly errors?: undefined }
  | { readonly value?: undefined; readonly errors: FormErrors }

/** `edits` is the part of `value` that the person changed, and all that needs writing. */
type UpdateResult<Value> =
  | { readonly value: Value; readonly edits: Value; readonly errors?: undefined }
  | { readonly value?: undefined; readonly edits?: undefined; readonly errors: FormErrors }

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
): Promise<UpdateResult<Partial<Output<Schema>>>>
export async function parseForm(
  schema: StandardSchemaV1,
  input: unknown,
  { locale, record }: ParseFormOptions = {},
): Promise<FormResult<unknown>> {
  if (!record && shownIn(input)) throw new MissingRecordError()
  if (locale) await loadBuiltInTexts(locale)
  const reading = await readForm(schema, input ?? {}, { locale, record })
  if (reading.errors) return { errors: reading.errors }
  const edits = formValue(reading.output, reading.input)
  const untouched = untouchedValues(reading.output, reading.input)
  const value = untouched ? { ...untouched, ...(edits as object) } : edits
  // Hidden, so that a result can be compared or passed on as `{ value }`.
  return Object.defineProperty({ value }, 'edits', { value: edits })
}
