import type { ComponentChildren } from 'preact'
import { enterScope, placeOfScope, type Scope, subjectScope } from '../core/scope.js'
import { type Field, type FieldType, isDecimal, isJson, unknownField } from '../fields/field.js'
import { isPassword } from '../fields/is-password.js'
import { decimalText } from '../fields/values/decimal.js'
import { isDay, isTime, readMoment } from '../fields/values/moments.js'
import { recordPath } from '../paths/open-path.js'
import { readFieldPath } from '../records/field-path.js'
import { associationThrough, modelOf } from '../records/model.js'
import { isOpen } from '../records/open-fields.js'
import type { Subject } from '../records/subject.js'
import { useScope } from '../rendering/current-scope.js'
import { choiceLabel, fieldLabel, hasOwnText, recordLabel } from '../texts/labels.js'
import { text } from '../texts/translate.js'
import { underscore } from '../words/inflector.js'
import { NoRecordError } from './errors.js'
import { formatsOf } from './formats.js'
import { shownFields } from './shown-fields.js'

interface FieldProps {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly name: string
}

type Values = Readonly<Record<string, unknown>>

/** Numbers that are no amounts, and take no thousands separator. */
const ungrouped = /(^|_)(id|year|zip|postal|postcode|number)(_|$)/

const jsonField: Field = { ...unknownField, format: 'json' }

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
  if (!isOpen(scope.visit.openFields, modelOf(record), props.name)) return blank()
  return pathValue(scope, record as Values, props.name)
}

function pathValue(scope: Scope, record: Values, name: string): ComponentChildren {
  const model = modelOf(record)
  const [first] = model && !Object.hasOwn(record, name) ? readFieldPath(model, name).via : []
  if (!first || !name.startsWith(`${first.name}.`)) {
    const field = model?.schema.fields?.get(name) ?? unknownField
    return isPassword(name, field) ? blank() : fieldValue(scope, record, name, field)
  }
  const place = scope.visit.site.place(first.target.name, placeOfScope(scope).context)
  const inside = (each: Values): ComponentChildren =>
    pathValue(enterScope(scope, place, each), each, name.slice(first.name.length + 1))
  const held = record[first.name] as Values | Values[] | null
  if (!Array.isArray(held)) return held ? inside(held) : blank()
  return held.length === 0 ? (
    blank()
  ) : (
    <ul class="mr-tags">
      {held.map((each) => (
        <li>{inside(each)}</li>
      ))}
    </ul>
  )
}

function fieldValue(scope: Scope, record: Values, name: string, field: Field): ComponentChildren {
  const model = modelOf(record)
  const chosen = associationThrough(model, name)
  const associated = chosen && model?.peek(record, chosen.name)
  if (associated) return anyValue(scope, associated, name, unknownField)
  const value = record[name]
  const isKey = chosen !== undefined || model?.key.includes(name)
  return isKey && isNumber(value) && !field.choices ? String(value) : anyValue(scope, value, name, field)
}

function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

function recordLink(scope: Scope, record: object): ComponentChildren {
  const href = recordPath(scope, record)
  const label = recordLabel(scope.visit, record)
  return href === undefined ? label : <a href={href}>{label}</a>
}

function anyValue(scope: Scope, value: unknown, name: string, field: Field): ComponentChildren {
  if (value === null || value === undefined || value === '') return blank()
  if (value instanceof Uint8Array || value instanceof Blob)
    return text(scope.visit, placeOfScope(scope), 'value_file')
  if (typeof value !== 'object' || value instanceof Date) return plainValue(scope, value, name, field)
  const isFree = isJson(field) || !['unknown', Array.isArray(value) ? 'array' : 'object'].includes(field.type)
  if (Array.isArray(value))
    return list(scope, value, name, isFree ? jsonField : (field.items ?? unknownField))
  if (isFree) return freeObject(scope, value as Values)
  const isRecord = !field.fields && scope.visit.site.namesOf(value).length > 0
  return isRecord
    ? recordLink(scope, value)
    : details(scope, value as Values, shownFields(scope.visit, value, field.fields))
}

/** JSON, or an object where the schema expects something else: all that it holds, except for passwords. */
function freeObject(scope: Scope, values: Values): ComponentChildren {
  if (modelOf(values)) return recordLink(scope, values)
  if (hasOwnText(values)) return String(values)
  const names = Object.keys(values).filter((name) => !isPassword(name))
  return names.length > 0 ? details(scope, values, new Map(names.map((name) => [name, jsonField]))) : blank()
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
function details(outer: Scope, values: Values, fields: ReadonlyMap<string, Field>): ComponentChildren {
  const { resource, context } = placeOfScope(outer)
  const scope = enterScope(outer, outer.visit.site.place(modelOf(values)?.name ?? resource, context), values)
  return (
    <dl class="mr-facts">
      {[...fields].map(([name, field]) => (
        <div>
          <dt>{labelOf(scope, name)}</dt>
          <dd>{fieldValue(scope, values, name, field)}</dd>
        </div>
      ))}
    </dl>
  )
}

/** A value that is not of its field's type is shown as it is. */
function plainValue(scope: Scope, value: unknown, name: string, field: Field): ComponentChildren {
  const { visit } = scope
  const place = placeOfScope(scope)
  const formats = formatsOf(visit.language)
  const written = String(value)
  const takes = (...types: FieldType[]): boolean => field.type === 'unknown' || types.includes(field.type)
  if (field.choices || (typeof value === 'boolean' && takes('boolean'))) {
    return choiceLabel(visit, place, name, value)
  }
  if (isDecimal(field) || (isNumber(value) && takes('integer', 'number', 'bigint'))) {
    const decimal =
      Number.isFinite(Number(value)) && !ungrouped.test(underscore(name)) && decimalText(written)
    return decimal ? formats.number.format(decimal) : written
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
