import type { Control } from '../core/form-type.js'
import { type Field, isForeignKeyName, unknownField } from '../fields/field.js'
import { controlOfType, fieldTypeOf } from '../fields/types/registry.js'
import type { Search, Sort } from '../search/search.js'
import { anyTextName, type FilterName, readFilterName } from '../search/search.js'
import { fieldLabel } from '../texts/labels.js'
import { optionalText, text } from '../texts/translate.js'
import { didYouMean } from '../words/did-you-mean.js'
import { InvalidFieldError } from './errors.js'
import type { Section } from './section.js'

interface FilterDescription {
  readonly field: Field
  readonly label: string
  readonly control: Control
  readonly choicesOf: string
}

const optionalString: Field = { ...unknownField, type: 'string' }

export function sortText({ field, direction }: Sort): string {
  return `${field} ${direction}`
}

/** The filters that `f.Inputs` offers for a searchable field. */
export function filtersFor({ form }: Section, name: string, field: Field): string[] {
  const { filters } = fieldTypeOf(field)
  const isChosen = filters.length > 0 && (form.collections?.[name] || isForeignKeyName(name))
  return (isChosen ? ['eq'] : filters).map((predicate) => `${name}_${predicate}`)
}

/** What the input for a filter such as `title_or_city_cont`, or for the sort `s`, takes and is called. */
export function describeFilter(section: Section, search: Search, name: string): FilterDescription {
  const { scope, place } = section
  if (name === 's') {
    const label = optionalText(scope.visit, place, 'label_s') ?? text(scope.visit, place, 'filter_sort')
    const choices = Object.keys(search.fields).flatMap((field) => [`${field} asc`, `${field} desc`])
    return { field: { ...optionalString, choices }, label, control: 'select', choicesOf: name }
  }
  const filter = readFilterName(name, Object.keys(search.fields))
  if (!filter && name === anyTextName)
    return {
      field: optionalString,
      label: optionalText(scope.visit, place, `label_${name}`) ?? text(scope.visit, place, 'button_search'),
      control: 'text',
      choicesOf: name,
    }
  if (!filter) throw notAFilter(section, search, name)
  const [first] = filter.fields
  const label = optionalText(scope.visit, place, `label_${name}`) ?? filterLabel(section, filter)
  const [field, control] = inputFor(
    filter,
    search.fields[first] ?? unknownField,
    Array.isArray(search.values[name]),
  )
  const isText = field === optionalString
  return { field, label, control, choicesOf: isText || control === 'checkbox' ? name : first }
}

/** A filter has the type and the choices of its field, and none of its bounds. */
function inputFor({ predicate }: FilterName, searched: Field, hasSeveral: boolean): [Field, Control] {
  const { type, choices, format, meta } = searched
  if (predicate === 'cont' || predicate === 'start' || predicate === 'end') return [optionalString, 'text']
  if (predicate === 'null' || predicate === 'true' || predicate === 'false') {
    return [{ ...unknownField, type: 'boolean' }, 'checkbox']
  }
  const field: Field = { ...unknownField, type, choices, format, meta }
  const control = filterControls[controlOfType({ ...field, choices: undefined }, '')] ?? 'text'
  if (predicate !== 'in' && !hasSeveral) return [field, choices ? 'select' : control]
  const list: Field = { ...unknownField, type: 'array', items: field }
  return [
    list,
    choices || type === 'boolean' ? 'checkboxes' : type === 'datetime' ? 'datetime-local' : control,
  ]
}

/** A filter's control, by that of its field. */
const filterControls: Partial<Record<Control, Control>> = {
  number: 'number',
  checkbox: 'select',
  date: 'date',
  // A timestamp is filtered by date, which covers the whole day.
  'datetime-local': 'date',
  time: 'time',
}

function filterLabel({ scope: { visit }, place }: Section, { fields, predicate }: FilterName): string {
  const label = fields
    .map((field) => fieldLabel(visit, place, field))
    .reduce((first, second) => text(visit, place, 'filter_or', { first, second }))
  return text(visit, place, `filter_${predicate}`, { label })
}

/** `price desc` is `Price, descending`. */
export function sortLabel({ scope: { visit }, place }: Section, sort: string): string {
  const [field = '', direction] = sort.split(' ')
  const label = fieldLabel(visit, place, field)
  return text(visit, place, direction === 'desc' ? 'filter_sort_desc' : 'filter_sort_asc', { label })
}

function notAFilter(section: Section, { fields }: Search, name: string): Error {
  const offered = Object.entries(fields).flatMap(([each, field]) => filtersFor(section, each, field))
  const problem = `is no filter. Write a searchable field (${Object.keys(fields).join(', ')}) and a predicate, such as "${offered[0] ?? 'title_cont'}".`
  return new InvalidFieldError(`"${name}"`, section.place.resource, problem + didYouMean(name, offered))
}
