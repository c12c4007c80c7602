import type { ComponentChildren } from 'preact'
import { choiceLabel, fieldLabel, recordLabel } from '../forms/labels.js'
import { underscore } from '../inflector.js'
import { modelOf } from '../model.js'
import { type Field, unknownField } from '../schema/field.js'
import { isPassword } from '../schema/is-password.js'
import { isDay, isTime, readMoment } from '../schema/moments.js'
import { enterScope, placeOfScope, type Scope, subjectScope } from '../scope.js'
import type { Subject } from '../subject.js'
import { text } from '../texts/translate.js'
import { useScope } from '../views/current-scope.js'
import { NoRecordError } from './errors.js'
import { formatsOf } from './formats.js'
import { recordPath } from './open-path.js'
import { shownFields } from './shown-fields.js'

interface FieldProps {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly name: string
}

type Values = Readonly<Record<string, unknown>>

/** Numbers that are no amounts, and take no thousands separator. */
const ungrouped = /(^|_)(id|year|zip|postcode|number)(_|$)/

const blank = (): ComponentChildren => <span class="mr-blank">–</span>

function labelOf(scope: Scope, name: string): string {
  return fieldLabel(scope.visit, placeOfScope(scope), name)
}

/** What a field is called: the text `label_<name>`, or else its name. */
export function FieldLabel(props: FieldProps): ComponentChildren {
  return labelOf(subjectScope(useScope(), props), props.name)
}

/** A field's value as a reader wants it: numbers and dates in the request's language, a foreign key as a link. */
export function FieldValue(props: FieldProps): ComponentChildren {
  const scope = subjectScope(useScope(), props)
  const { record } = scope
  if (record === undefined) throw new NoRecordError(`<R.FieldValue name="${props.name}">`)
  const field = modelOf(record)?.schema.fields?.get(props.name) ?? unknownField
  return isPassword(props.name, field) ? blank() : fieldValue(scope, record as Values, props.name, field)
}

function fieldValue(scope: Scope, record: Values, name: string, field: Field): ComponentChildren {
  const chosen = [...(modelOf(record)?.associations?.values() ?? [])].find(
    (each) => each.kind === 'belongsTo' && each.foreignKey === name && Object.hasOwn(record, each.name),
  )
  const associated = chosen && record[chosen.name]
  return associated ? recordLink(scope, associated) : anyValue(scope, record[name], name, field)
}

function recordLink(scope: Scope, record: object): ComponentChildren {
  const href = recordPath(scope, record)
  return href === undefined ? recordLabel(record) : <a href={href}>{recordLabel(record)}</a>
}

function anyValue(scope: Scope, value: unknown, name: string, field: Field): ComponentChildren {
  if (value === null || value === undefined || value === '') return blank()
  if (value instanceof Uint8Array || value instanceof Blob)
    return text(scope.visit, placeOfScope(scope), 'value_file')
  if (Array.isArray(value)) return list(scope, value, name, field.items ?? unknownField)
  if (typeof value !== 'object' || value instanceof Date) return plainValue(scope, value, name, field)
  const isRecord = !field.fields && scope.visit.site.namesOf(value).length > 0
  return isRecord ? recordLink(scope, value) : details(scope, value as Values, field)
}

function list(scope: Scope, items: readonly unknown[], name: string, field: Field): ComponentChildren {
  if (items.length === 0) return blank()
  return (
    <ul class={field.type === 'object' ? 'mr-value-rows' : 'mr-tags'}>
      {items.map((item) => (
        <li>{anyValue(scope, item, name, field)}</li>
      ))}
    </ul>
  )
}

/** A nested row takes its labels from its own resource. */
function details(outer: Scope, values: Values, { fields }: Field): ComponentChildren {
  const { resource, context } = placeOfScope(outer)
  const scope = enterScope(outer, outer.visit.site.place(modelOf(values)?.name ?? resource, context), values)
  return (
    <dl class="mr-facts">
      {[...shownFields(values, fields)].map(([name, field]) => (
        <div>
          <dt>{labelOf(scope, name)}</dt>
          <dd>{fieldValue(scope, values, name, field)}</dd>
        </div>
      ))}
    </dl>
  )
}

function plainValue(scope: Scope, value: unknown, name: string, field: Field): ComponentChildren {
  const { visit } = scope
  const place = placeOfScope(scope)
  const formats = formatsOf(visit.language)
  const written = String(value)
  if (field.choices || typeof value === 'boolean') return choiceLabel(visit, place, name, value)
  if (typeof value === 'number' || typeof value === 'bigint') {
    return ungrouped.test(underscore(name)) ? written : formats.number.format(value)
  }
  if (field.type === 'date' && isDay(written)) {
    return <time datetime={written}>{formats.day.format(new Date(written))}</time>
  }
  if (field.type === 'time' && isTime(written)) {
    return <time datetime={written}>{formats.time.format(new Date(`1970-01-01T${written}Z`))}</time>
  }
  const moment = value instanceof Date ? value : field.type === 'datetime' && readMoment(written)
  if (!moment || Number.isNaN(moment.getTime())) return written
  return <time datetime={moment.toISOString()}>{formats.moment.format(moment)}</time>
}
