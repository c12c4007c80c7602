import { inspect } from 'node:util'
import type { Control } from '../../core/form-type.js'
import { submittedValue } from '../../fields/values/submitted.js'
import { choiceLabel, recordLabel } from '../../texts/labels.js'
import { cacheIfConstant, optionalText, text } from '../../texts/translate.js'
import { InvalidFieldError } from '../errors.js'
import type { FieldPlan } from '../field-plan.js'
import { sortLabel } from '../filters.js'
import type { Collection } from '../section.js'
import { findPrefix, pickerOf } from '../section.js'
import type { ControlState } from './control-state.js'
import { hasKey, shownText, shownTexts, storedEntries, valueText } from './control-state.js'

/** Labels by value, in order. */
export type Choices = ReadonlyMap<string, string>

export const choiceControls: readonly Control[] = ['select', 'radio', 'checkboxes', 'multiple select']

const schemaChoices = new WeakMap<FieldPlan, Choices>()

/** A field's choices. A saved value that is not among them is added, so that saving does not change it unasked. */
export function choicesOf(input: ControlState): Choices {
  const listed = input.collection
    ? labelled(input, offeredBy(input, input.collection))
    : choicesOfSchema(input)
  const unlisted: [string, string][] = []
  for (const entry of storedEntries(input)) {
    const value = valueText(input, entry)
    if (value !== '' && !listed.has(value)) unlisted.push([value, labelOf(input, entry, value)])
  }
  return unlisted.length === 0 ? listed : new Map([...listed, ...unlisted])
}

/** What was sent in a picker's search box. */
export function searchedText({ section, plan }: ControlState): string | undefined {
  const sent = submittedValue(section.typed, findPrefix + plan.name)
  return (typeof sent === 'string' && sent.trim()) || undefined
}

/** A picker lists only what is chosen, and what was found. */
function offeredBy(input: ControlState, collection: Collection): Iterable<unknown> {
  const picker = pickerOf(collection)
  if (!picker) return collection
  const stored = storedEntries(input).map((entry) => valueText(input, entry))
  const chosen = new Set([...stored, ...(input.isList ? shownTexts(input) : [shownText(input)])])
  const valueIn = (entry: unknown): unknown =>
    isRecord(entry) && !hasKey(entry) && 'value' in entry ? entry.value : entry
  const held = [...collection].filter((entry) => chosen.has(valueText(input, valueIn(entry))))
  return [...held, ...(picker.matches.get(searchedText(input) ?? '') ?? [])]
}

function choicesOfSchema(input: ControlState): Choices {
  const { plan, section, stored } = input
  const known = schemaChoices.get(plan)
  if (known) return known
  const { choices, type } = plan.field.items ?? plan.field
  if (choices === undefined) {
    if (type === 'boolean' || typeof stored === 'boolean') return labelled(input, [true, false])
    const problem = 'has no choices. Pass a collection, or list them in the schema.'
    throw new InvalidFieldError(`"${plan.name}"`, section.place.resource, problem)
  }
  // The label of an empty choice depends on the input's props.
  return cacheIfConstant(
    () => labelled(input, choices),
    (labels) => labels.has('') || schemaChoices.set(plan, labels),
  )
}

function labelled(input: ControlState, entries: Iterable<unknown>): Choices {
  const choices = new Map<string, string>()
  for (const entry of entries) choices.set(...choiceFor(input, entry))
  return choices
}

function choiceFor(input: ControlState, entry: unknown): [value: string, label: string] {
  if (isRecord(entry) && !hasKey(entry)) {
    if (!('value' in entry)) {
      const problem = `has the choice ${inspect(entry, { depth: 0 })}. Write a value, a record with an id, or { value, label }.`
      throw new InvalidFieldError(`"${input.plan.name}"`, input.section.place.resource, problem)
    }
    const value = valueText(input, entry.value)
    return [value, 'label' in entry ? String(entry.label) : labelOf(input, entry.value, value)]
  }
  const value = valueText(input, entry)
  return [value, labelOf(input, entry, value)]
}

function isRecord(entry: unknown): entry is object {
  return (
    typeof entry === 'object' && entry !== null && !(entry instanceof Date || entry instanceof Uint8Array)
  )
}

function labelOf(input: ControlState, entry: unknown, value: string): string {
  const { section, plan, collection } = input
  const { scope, place, form } = section
  if (isRecord(entry)) return recordLabel(scope.visit, entry)
  if (value === '') return blankLabel(input)
  const isSort = form.search !== undefined && plan.name === 's'
  if (!isSort && (collection === undefined || typeof entry === 'boolean')) {
    return choiceLabel(scope.visit, place, plan.choicesOf, entry instanceof Date ? value : entry)
  }
  // A collection's values are data, so they are not humanized as a schema's choices are.
  const own = optionalText(scope.visit, place, `choice_${plan.choicesOf}_${value}`)
  return own ?? (isSort ? sortLabel(section, value) : value)
}

export function blankLabel({ blank, plan, as, section: { scope, place } }: ControlState): string {
  if (typeof blank === 'string') return blank
  return plan.placeholder ?? (as === 'radio' ? text(scope.visit, place, 'choice_none') : '')
}
