import type { Control } from '../../core/form-type.js'
import { isWriteOnly } from '../../edits/reading/kept-value.js'
import {
  conflictIn,
  fingerprint,
  isUntouched,
  type ShownValue,
  sentDigest,
  storedDigest,
  versionNames,
} from '../../edits/shown.js'
import { readBoolean } from '../../fields/values/submitted.js'
import { modelOf } from '../../records/model.js'
import { errorPath } from '../messages.js'
import { trackingOf } from '../section.js'
import { chosenOf } from './choice-controls.js'
import { type Choices, choiceControls, choicesOf } from './choices.js'
import type { ControlState } from './control-state.js'
import { shownText, shownTexts } from './control-state.js'

const oneLine = (text: string): string => text.replace(/[\r\n]/g, '')
const trimmed = (text: string): string => oneLine(text).trim()

/** How browsers may sanitize a control's value, even if the user does not touch it. */
const sanitizers: Partial<Record<Control, readonly ((text: string) => string)[]>> = {
  ...Object.fromEntries([...choiceControls, 'textarea', 'hidden'].map((control) => [control, []])),
  email: [oneLine, trimmed],
  url: [oneLine, trimmed],
  'datetime-local': [oneLine, (text) => text.replace(/(\.\d*[1-9])0+$/, '$1')],
}

/**
 * Notes what a control shows, so that a save can tell whether it was edited. A form that is shown again keeps its
 * first notes. After a conflict it catches up with the record, so that saving again succeeds.
 */
export function trackControl(input: ControlState, givenValue: unknown): ControlState {
  const { section, plan, typed } = input
  const tracking = trackingOf(section, plan.name)
  if (!tracking || input.linkPage || !showsRecord(input, givenValue)) return input

  const earlier = tracking.earlier?.values.get(plan.name)
  const isAsBefore = earlier !== undefined && isUntouched(earlier, typed)
  // Only a model's record is sure not to have been filled from the request.
  const catchesUp = section.form.hasConflict || modelOf(section.object) !== undefined
  if (typed === undefined || (isAsBefore && catchesUp)) {
    const fresh = { ...input, typed: undefined, isUntouched: true }
    tracking.values.set(plan.name, shownValue(fresh, section.object[plan.name]))
    return fresh
  }
  const conflict = conflictOf(input)
  const shown = conflict
    ? shownValue({ ...input, stored: conflict.value, typed: undefined }, conflict.value)
    : earlier
  if (shown) tracking.values.set(plan.name, shown)
  return { ...input, isUntouched: isAsBefore }
}

/** What someone else has meanwhile saved in a field that was edited here too. */
export function conflictOf({ section, plan }: ControlState): { readonly value: unknown } | undefined {
  return section.form.errors?.get(errorPath(section, plan.name))?.map(conflictIn).find(Boolean)
}

/** Whether the control shows the stored value. One that the view supplies instead is meant to be saved. */
function showsRecord(
  { section, plan: { name, field }, as, passed }: ControlState,
  givenValue: unknown,
): boolean {
  if (as === 'password' || as === 'file' || isWriteOnly(name, field)) return false
  if (passed?.disabled || versionNames.includes(name)) return false
  return (
    givenValue === undefined ||
    (as !== 'hidden' && fingerprint(givenValue) === fingerprint(section.object[name]))
  )
}

function shownValue(input: ControlState, stored: unknown): ShownValue {
  const isSet = choiceControls.includes(input.as)
  const texts = textsOf(input)
  const sent = [sentDigest(texts, isSet)]
  for (const sanitize of sanitizers[input.as] ?? [oneLine]) {
    const digest = texts.some((text) => sanitize(text) !== text) && sentDigest(texts.map(sanitize), isSet)
    if (digest && !sent.includes(digest)) sent.push(digest)
  }
  return { stored: storedDigest(stored), sent }
}

function textsOf(input: ControlState): string[] {
  if (input.as === 'checkbox') return [readBoolean(shownText(input)) ? '1' : '0']
  let choices: Choices | undefined
  if (choiceControls.includes(input.as)) return [...chosenOf(input, () => (choices ??= choicesOf(input)))]
  return input.isList ? shownTexts(input) : [shownText(input)]
}
