import { conflictIn } from '../../edits/shown/conflict.js'
import { readBoolean } from '../../fields/values/read-text.js'
import { choiceLabel } from '../../texts/labels.js'
import type { ErrorList } from '../sections/error-index.js'
import { choicesOf } from './choices.js'
import type { ControlState } from './control-state.js'
import { shownText, shownTexts } from './value-text.js'

/** Lets a conflict's message tell the other editor's value, in the words of the field's control. */
export function withTheirValue(input: ControlState, errors: ErrorList): ErrorList {
  return errors.map((error) => {
    const conflict = conflictIn(error)
    if (!conflict || typeof error === 'string' || input.as === 'password') return error
    const value = wordsFor({ ...input, stored: conflict.value, typed: undefined })
    return { ...error, code: value === '' ? 'conflict_blank' : 'conflict_value', values: { value } }
  })
}

function wordsFor(input: ControlState): string {
  const { as, section, plan, isList } = input
  if (as === 'checkbox')
    return choiceLabel(section.scope.visit, section.place, plan.name, readBoolean(shownText(input)) === true)
  const texts = isList ? shownTexts(input) : [shownText(input)].filter(Boolean)
  const hasChoices = as === 'select' || as === 'radio' || as === 'checkboxes' || as === 'multiple select'
  const labels = hasChoices ? choicesOf(input) : undefined
  return texts
    .map((text) => labels?.get(text) ?? (as === 'datetime-local' ? text.replace('T', ' ') : text))
    .join(', ')
}
