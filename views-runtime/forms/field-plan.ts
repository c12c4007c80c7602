import { inspect } from 'node:util'
import { BoundedCache } from '../bounded-cache.js'
import type { Control } from '../core/form-type.js'
import { type Field, unknownField } from '../fields/field.js'
import { isPassword } from '../fields/secrets.js'
import { controlOfType, holdsText, refusesEmptyText } from '../fields/types/registry.js'
import { hasTime } from '../fields/values/dates.js'
import { withColumnType } from '../records/model.js'
import type { Search } from '../search/search.js'
import { fieldLabel } from '../texts/labels.js'
import { cacheIfConstant, optionalText } from '../texts/translate.js'
import { InvalidFieldError } from './errors.js'
import { describeFilter } from './filters.js'
import type { Section } from './section.js'

/** Everything about a field's control that does not depend on the record, and so can be cached. */
export interface FieldPlan {
  readonly name: string
  readonly field: Field
  readonly label: string
  readonly hint: string | undefined
  readonly placeholder: string | undefined
  /** What the schema and the name suggest. */
  readonly control: Control
  readonly required: boolean
  /** The name that its choices and their texts go by: `kind`, for the filter `kind_eq`. */
  readonly choicesOf: string
}

type Plans = BoundedCache<FieldPlan>

/** The cached plans of one language and place. */
class PlanCache {
  readonly #bySchema = new WeakMap<Field, Plans>()
  #filters: { readonly fields: readonly [string, Field][]; readonly plans: Plans } | undefined

  ofSchema(schema: Field): Plans {
    return entryOf(this.#bySchema, schema, BoundedCache)
  }

  /** Each search lists its fields anew, and they may differ from one user to the next. */
  ofSearch(search: Search): Plans {
    const fields = Object.entries(search.fields)
    const last = this.#filters
    const isSame = ([name, field]: [string, Field], index: number): boolean =>
      fields[index]?.[0] === name && fields[index][1] === field
    if (last?.fields.length === fields.length && last.fields.every(isSame)) return last.plans
    this.#filters = { fields, plans: new BoundedCache() }
    return this.#filters.plans
  }
}

const known = new WeakMap<object, WeakMap<object, PlanCache>>()

/** Gives the plans of a section's fields, which are made once for each language, place and schema or search. */
export function plansOf(section: Section): (name: string) => FieldPlan {
  const { form, scope, place, schema = unknownField } = section
  const here = entryOf(entryOf(known, scope.visit.language, WeakMap), place, PlanCache)
  const plans = form.search ? here.ofSearch(form.search) : here.ofSchema(schema)
  return (name) =>
    plans.get(name) ??
    cacheIfConstant(
      () => createPlan(section, name),
      (plan) => plans.keep(name, plan),
    )
}

function entryOf<Key extends object, Value>(
  map: WeakMap<Key, Value>,
  key: Key,
  Empty: new () => unknown,
): Value {
  if (!map.has(key)) map.set(key, new Empty() as Value)
  return map.get(key) as Value
}

function createPlan(section: Section, name: string): FieldPlan {
  const { form, scope, place, schema } = section
  if (typeof name !== 'string' || !/^[^[\]]+$/.test(name)) {
    const problem = 'needs the name of one field of the record. For a nested one, use <f.FieldsFor>.'
    throw new InvalidFieldError(inspect(name), place.resource, problem)
  }
  const { visit } = scope
  const hint = optionalText(visit, place, `hint_${name}`)
  const placeholder = optionalText(visit, place, `placeholder_${name}`)
  if (form.search) {
    const { field, label, control, choicesOf } = describeFilter(section, form.search, name)
    return { name, field, label, hint, placeholder, control, required: false, choicesOf }
  }
  const field = withColumnType(
    section.model,
    name,
    schema?.fields?.get(name) ?? schema?.items ?? unknownField,
  )
  const label = fieldLabel(visit, place, name)
  const control = controlFor(name, field)
  return { name, field, label, hint, placeholder, control, required: isRequired(field), choicesOf: name }
}

/** Whether `parseForm` would refuse the field when it is left empty. */
function isRequired(field: Field): boolean {
  const { type, optional, nullable, minLength = 0 } = field
  if (type === 'array') return minLength > 0
  if (nullable || type === 'boolean' || type === 'unknown') return false
  return holdsText(field) ? refusesEmptyText(field) && (!optional || field.default !== undefined) : !optional
}

/** The control that a schema and a name suggest. For a list without choices, it is that of each entry. */
export function controlFor(name: string, field: Field): Control {
  if (isPassword(name, field)) return 'password'
  if (field.type !== 'array') return controlOfType(field, name)
  if (!field.items) return 'text'
  return field.items.choices || field.items.type === 'boolean' ? 'checkboxes' : controlFor('', field.items)
}

/** Corrects the suggested control by the record's value, which tells the type where the schema does not. */
export function controlForValue(suggested: Control, field: Field, value: unknown): Control {
  if (suggested === 'password' || suggested === 'select' || suggested === 'checkboxes') return suggested
  // A one-line control would drop the line breaks.
  if (typeof value === 'string') return value.includes('\n') ? 'textarea' : suggested
  if (Array.isArray(value)) {
    const sample = value.find((entry) => typeof entry === 'string' && entry.includes('\n')) ?? value[0]
    return typeof sample === 'boolean' ? suggested : controlForValue(suggested, field.items ?? field, sample)
  }
  if (suggested === 'date' && field.type !== 'date' && value instanceof Date && hasTime(value))
    return 'datetime-local'
  if (field.type !== 'unknown') return suggested
  if (typeof value === 'boolean') return 'checkbox'
  if (typeof value === 'number' || typeof value === 'bigint') return 'number'
  if (value instanceof Date) return suggested === 'date' ? 'date' : 'datetime-local'
  return value instanceof Blob ? 'file' : suggested
}
