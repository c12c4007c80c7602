import createError from '@fastify/error'
import type { ComponentChildren } from 'preact'
import type { TextPattern } from '../core/registry.js'
import { type builderScope, placeOfScope, type Scope, subjectScope } from '../core/scope.js'
import { modelOf } from '../records/model.js'
import type { Subject } from '../records/subject.js'
import { asHtml } from '../rendering/condense.js'
import { useScope } from '../rendering/current-scope.js'
import { escapeHtml, markup } from '../rendering/html.js'
import { fieldLabel } from '../texts/labels.js'
import { pathWriter } from './value-html.js'

const NoRecordError = createError<[component: string]>(
  'FST_MAGIC_NO_RECORD',
  '%s shows a field of a record, but its subject is none. Assign r.resource in the controller, or pass a record as of=.',
)

type FieldProps = TypedProps<Subject, string>

/** The records of a model, or a record whose type lists its fields. */
type RecordIn<Of> = Of extends { all(): Promise<(infer Item)[]> }
  ? Item
  : Of extends
        | string
        | Iterable<unknown>
        | (abstract new (
            ...values: never
          ) => unknown)
        | { readonly [builderScope]: unknown }
    ? object
    : Of
type NameIn<Item> = keyof Item extends never ? string : `${keyof Item & string}${'' | `.${string}`}`

/** A literal name must be a field of the subject, where the compiler knows that. */
type Checked<Of, Name extends string, Also = never> = string extends Name
  ? unknown
  : Name extends NameIn<RecordIn<Of>> | Also
    ? unknown
    : { readonly name: NameIn<RecordIn<Of>> }
type Labelled<Name extends string> = `label_${Name}` extends TextPattern ? Name : never

interface TypedProps<Of, Name> {
  /** Another subject than the current one. */
  readonly of?: Of
  readonly name: Name
}

function labelOf(current: Scope, props: FieldProps): string {
  return fieldLabel(current.visit, placeOfScope(subjectScope(current, props)), props.name)
}

function valueHtml(current: Scope, props: FieldProps): string {
  const scope = subjectScope(current, props)
  const { record } = scope
  if (record === undefined) throw new NoRecordError(`<R.FieldValue name="${props.name}">`)
  return pathWriter(scope, modelOf(record), props.name)(record as Readonly<Record<string, unknown>>)
}

/** What a field is called: the text `label_<name>`, or else its name. */
export function FieldLabel<Of extends Subject = string, Name extends string = string>(
  props: TypedProps<Of, Name> & NoInfer<Checked<Of, Name, Labelled<Name>>>,
): ComponentChildren {
  return labelOf(useScope(), props)
}

/** A field's value as a reader wants it: numbers and dates in the request's language, a foreign key as a link. */
export function FieldValue<Of extends Subject = string, Name extends string = string>(
  props: TypedProps<Of, Name> & NoInfer<Checked<Of, Name>>,
): ComponentChildren {
  return markup(valueHtml(useScope(), props))
}

Object.assign(FieldLabel, {
  [asHtml]: (scope: Scope, props: FieldProps) => escapeHtml(labelOf(scope, props)),
})
Object.assign(FieldValue, { [asHtml]: valueHtml })
