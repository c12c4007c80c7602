import type { ComponentChildren } from 'preact'
import { placeOfScope, type Scope, subjectScope } from '../core/scope.js'
import { modelOf } from '../records/model.js'
import type { Subject } from '../records/subject.js'
import { asHtml } from '../rendering/condense.js'
import { useScope } from '../rendering/current-scope.js'
import { escapeHtml, markup } from '../rendering/html.js'
import { fieldLabel } from '../texts/labels.js'
import { NoRecordError } from './errors.js'
import { pathWriter } from './value-html.js'

interface FieldProps {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly name: string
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
export function FieldLabel(props: FieldProps): ComponentChildren {
  return labelOf(useScope(), props)
}

/** A field's value as a reader wants it: numbers and dates in the request's language, a foreign key as a link. */
export function FieldValue(props: FieldProps): ComponentChildren {
  return markup(valueHtml(useScope(), props))
}

Object.assign(FieldLabel, {
  [asHtml]: (scope: Scope, props: FieldProps) => escapeHtml(labelOf(scope, props)),
})
Object.assign(FieldValue, { [asHtml]: valueHtml })
