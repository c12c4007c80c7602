import type { ComponentChildren } from 'preact'
import { humanize } from '../inflector.js'
import { requireTarget } from '../paths/find-target.js'
import { chooseRoute, type Params, pathOf } from '../paths/path-to.js'
import type { FormErrors } from '../schema/form-errors.js'
import { submittedValue } from '../schema/submitted.js'
import { builderScope, enterScope, type Scope, subjectScope } from '../scope.js'
import type { Search } from '../search/search.js'
import { isPersisted, type Subject } from '../subject.js'
import { text } from '../texts/translate.js'
import { useScope } from '../views/current-scope.js'

export interface FormBuilder {
  readonly [builderScope]: Scope
  readonly object: object
  Input(props: { name: string }): ComponentChildren
  Inputs(props: { only?: readonly string[]; except?: readonly string[] }): ComponentChildren
  Errors(): ComponentChildren
  Submit(): ComponentChildren
}

interface FormProps {
  readonly of?: Subject
  readonly to: string
  readonly params?: Params
  readonly errors?: FormErrors
  readonly search?: Search
  readonly collections?: Readonly<Record<string, Iterable<unknown>>>
  readonly children: (f: FormBuilder) => ComponentChildren
}

export function FormFor(props: FormProps): ComponentChildren {
  const scope = subjectScope(useScope(), props)
  const { visit } = scope
  const record = (scope.record ?? {}) as Record<string, unknown>
  const target = requireTarget(
    scope,
    props.to.replace(/(?<=^|#)save$/, isPersisted(record) ? 'update' : 'create'),
  )
  const chosen = chooseRoute(scope, target, props.params)
  const prefix = props.search ? 'q' : visit.site.inflector.singular(target.place.resource)
  const errors = Object.entries(props.errors ?? (record.errors as FormErrors | undefined) ?? {})
  const values = props.search?.values ?? (errors.length > 0 ? submittedValue(visit.body, prefix) : record)
  const fields = props.search
    ? []
    : [...(visit.site.models.get(target.place.resource)?.schema.fields?.keys() ?? [])]
  const f: FormBuilder = {
    [builderScope]: enterScope(scope, target.place),
    object: record,
    Input: ({ name }) => (
      <label>
        {humanize(name)}{' '}
        <input name={`${prefix}[${name}]`} value={String(submittedValue(values, name) ?? '')} />
      </label>
    ),
    Inputs: ({ only = fields, except = [] }) =>
      only.map((name) => !except.includes(name) && <f.Input name={name} />),
    Errors: () =>
      errors.flatMap(([path, list]) =>
        list.map((error) => (
          <p class="mr-error">
            {humanize(path)} {typeof error === 'string' ? error : error.message}
          </p>
        )),
      ),
    Submit: () => <button type="submit">{text(visit, target.place, target.labelKey)}</button>,
  }
  return (
    <form
      class="mr-form"
      action={pathOf(scope, chosen, props.params)}
      method={chosen.verb === 'GET' ? 'get' : 'post'}
    >
      {!['GET', 'POST'].includes(chosen.verb) && (
        <input type="hidden" name="_method" value={chosen.verb.toLowerCase()} />
      )}
      {props.children(f)}
    </form>
  )
}
