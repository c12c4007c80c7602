import type { Choice } from '../field.js'
import { readBoolean } from '../values/submitted.js'
import type { FieldContext, FieldReading, FieldType } from './field-type.js'

/** The one choice that has this label, in any case. */
function labelled(
  choices: readonly Choice[],
  text: string,
  { label, locale }: FieldContext,
): Choice | undefined {
  const folded = (words: string): string => words.trim().toLocaleLowerCase(locale)
  const matches = choices.filter((choice) => folded(label(choice)) === folded(text))
  return matches.length === 1 ? matches[0] : undefined
}

function readYesOrNo(text: string): FieldReading {
  const value = readBoolean(text.trim())
  return value === undefined ? { error: 'invalid' } : { value }
}

export const boolean: FieldType = {
  appliesTo: ({ type }) => type === 'boolean',
  read: readYesOrNo,
  readFileText: (text, context) => readYesOrNo(String(labelled([true, false], text, context) ?? text)),
  // A checkbox could not leave a null as it is.
  control: ({ nullable }) => (nullable ? 'select' : 'checkbox'),
  display: (value, { label }, next) => (typeof value === 'boolean' ? label(value) : next(value)),
  filters: ['eq'],
  jsonSchema: { type: 'boolean' },
  sample: () => true,
}

function spelled(choices: readonly Choice[] = [], text: string): Choice | undefined {
  return choices.find((choice) => String(choice) === text)
}

/** One of a list of values. Whether it is listed is left to the schema. */
export const choice: FieldType = {
  appliesTo: ({ choices }) => choices !== undefined,
  read(text, { field }, next) {
    const value = spelled(field.choices, text)
    return value === undefined ? next(text) : { value }
  },
  readFileText(text, context, next) {
    const { choices = [] } = context.field
    // An export writes labels, and one choice's label may be another's value.
    const exact = choices.filter((each) => context.label(each) === text)
    const value = exact.length === 1 ? exact[0] : (spelled(choices, text) ?? labelled(choices, text, context))
    return value === undefined ? next(text) : { value }
  },
  control: 'select',
  display: (value, { label }) => label(value),
  fileText: (value, { label }) => label(value),
  filters: ['eq'],
  isNumeric: false,
  sample: (n, { choices = [] }) => choices[n % choices.length],
}
