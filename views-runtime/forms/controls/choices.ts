import { inspect } from 'node:util'
import type { Control } from '../../core/form-type.js'
import { searchedIn } from '../../edits/sent-choices.js'
import { associationThrough, modelOf } from '../../records/model.js'
import { choiceLabel, recordLabel } from '../../texts/labels.js'
import { cacheIfConstant, optionalText, text } from '../../texts/translate.js'
import { describerOf, distinctLabels, pickerOf } from '../collections.js'
import { InvalidFieldError } from '../errors.js'
import type { FieldPlan } from '../field-plan.js'
import { sortLabel } from '../filters.js'
import type { Collection } from '../section.js'
import type { ControlState } from './control-state.js'
import { hasKey, shownText, shownTexts, storedEntries, valueText } from './control-state.js'

/** Labels by value, in order. */
export type Choices = ReadonlyMap<string, string>

export const choiceControls: readonly Control[] = ['select', 'radio', 'checkboxes', 'multiple select']

const schemaChoices = new WeakMap<FieldPlan, Choices>()

/** A field's choices. A saved value that is not among them is added, so that saving does not change it unasked. */
export function choicesOf(input: ControlState): Choices {
  const { collection } = input
  const known = collection ? undefined : choicesOfSchema(input)
  const offered = collection ? [...offeredBy(input, collection)] : []
  const values = known ?? new Set(offered.map((entry) => choiceValue(input, entry)))
  // A link stays in the list, since it is removed by unticking it.
  const saved = input.dependence?.keepsSaved === false && !input.isList ? [] : storedEntries(input)
  const unlisted = saved.flatMap((entry) => {
    const value = valueText(input, entry)
    if (value === '' || values.has(value)) return []
    return isRecord(entry) && !hasKey(entry)
      ? { value, label: recordLabel(input.section.scope.visit, entry) }
      : [entry]
  })
  if (known && unlisted.length === 0) return known
  return new Map([...(known ?? []), ...labelled(input, [...offered, ...asRecords(input, unlisted)])])
}

/** Each saved value as the record that it refers to, where the user may see that. */
function asRecords(input: ControlState, entries: readonly unknown[]): readonly unknown[] {
  const { model, object, isInColumn } = input.section
  const association = isInColumn ? undefined : associationThrough(model, input.plan.name)
  if (!association || entries.length === 0 || !modelOf(object)) return entries
  const records = [model?.peek(object, association.name) ?? []].flat()
  const byValue = new Map(records.map((record) => [valueText(input, record), record]))
  return entries.map((entry) => byValue.get(choiceValue(input, entry)) ?? entry)
}

/** A picker lists only what is chosen, and what was found. */
function offeredBy(input: ControlState, collection: Collection): Iterable<unknown> {
  const picker = pickerOf(collection)
  if (!picker) return collection
  const stored = storedEntries(input).map((entry) => valueText(input, entry))
  const chosen = new Set([...stored, ...(input.isList ? shownTexts(input) : [shownText(input)])])
  const held = [...collection].filter((entry) => chosen.has(choiceValue(input, entry)))
  const sought = searchedIn(input.section.typed, input.plan.name)
  return [...held, ...(picker.matches.get(sought ?? '')?.choices ?? [])]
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

function labelled(input: ControlState, entries: readonly unknown[]): Choices {
  const byValue = new Map(entries.map((entry) => [choiceValue(input, entry), entry]))
  const records = [...byValue.values()].filter((entry) => isRecord(entry) && hasKey(entry)) as object[]
  const labels = distinctLabels(input.section.scope.visit, records, describerOf(input.collection))
  const names = new Map<unknown, string | undefined>(records.map((record, index) => [record, labels[index]]))
  return new Map(
    Array.from(byValue, ([value, entry]) => [value, names.get(entry) ?? labelOf(input, entry, value)]),
  )
}

function choiceValue(input: ControlState, entry: unknown): string {
  if (!isRecord(entry) || hasKey(entry)) return valueText(input, entry)
  if ('value' in entry) return valueText(input, entry.value)
  const problem = `has the choice ${inspect(entry, { depth: 0 })}. Write a value, a record with an id, or { value, label }.`
  throw new InvalidFieldError(`"${input.plan.name}"`, input.section.place.resource, problem)
}

function isRecord(entry: unknown): entry is object {
  return (
    typeof entry === 'object' && entry !== null && !(entry instanceof Date || entry instanceof Uint8Array)
  )
}

function labelOf(input: ControlState, entry: unknown, value: string): string {
  const { section, plan, collection } = input
  const { scope, place, form } = section
  if (isRecord(entry))
    return 'label' in entry ? String(entry.label) : labelOf(input, (entry as { value: unknown }).value, value)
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
