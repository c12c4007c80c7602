import { inspect } from 'node:util'
import { BoundedCache } from '../../bounded-cache.js'
import type { Control } from '../../core/form-type.js'
import { type Field, isDecimal, unknownField } from '../../fields/field.js'
import type { Search } from '../../search/search.js'
import { fieldLabel } from '../../texts/labels.js'
import { keepingConstant, optionalText } from '../../texts/translate.js'
import { InvalidFieldError } from '../errors.js'
import type { Section } from '../sections/form.js'
import { controlFor } from './choose-control.js'
import { describeFilter } from './filters.js'

/** What is known of a field without a record. */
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

/** Those of one language and place. */
class KnownPlans {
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

const known = new WeakMap<object, WeakMap<object, KnownPlans>>()

/** Gives the plans of a section's fields, which are made once for each language, place and schema or search. */
export function plansOf(section: Section): (name: string) => FieldPlan {
  const { form, scope, place, schema = unknownField } = section
  const here = entryOf(entryOf(known, scope.visit.language, WeakMap), place, KnownPlans)
  const plans = form.search ? here.ofSearch(form.search) : here.ofSchema(schema)
  return (name) =>
    plans.get(name) ??
    keepingConstant(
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
  const field = schema?.fields?.get(name) ?? schema?.items ?? unknownField
  const label = fieldLabel(visit, place, name)
  const control = controlFor(name, field)
  return { name, field, label, hint, placeholder, control, required: isRequired(field), choicesOf: name }
}

/** Whether `parseForm` would refuse the field when it is left empty. */
function isRequired(field: Field): boolean {
  const { type, optional, nullable, minLength = 0 } = field
  if (type === 'array') return minLength > 0
  if (nullable || type === 'boolean' || type === 'unknown') return false
  if (type !== 'string' || field.choices || isDecimal(field)) return !optional
  const refusesEmpty = minLength > 0 || field.patterned === true || field.format !== undefined
  return refusesEmpty && (!optional || field.default !== undefined)
}
