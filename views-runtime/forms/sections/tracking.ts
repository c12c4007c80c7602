import { type Shown, shownIn, shownName, writeShown } from '../../edits/shown/shown.js'
import type { Submitted } from '../../fields/values/submitted.js'
import { modelOf } from '../../records/model.js'
import { hiddenInput } from '../../rendering/elements.js'
import type { Section } from './form.js'

/** What a section of an edit form shows, noted while it renders. */
export interface Tracking extends Shown {
  /** What it showed when it was first rendered, where it is shown again. */
  readonly earlier: Shown | undefined
  /** The fields that do not show what is stored, so that whatever comes back for them is an edit. */
  readonly changed: readonly string[]
  hasNested: boolean
}

/** Starts to record what a section shows. Undefined when it is rendered again for a request that sent no `_shown`. */
export function startTracking(
  object: object,
  typed: Submitted | undefined,
  index?: number,
): Tracking | undefined {
  const earlier = shownIn(typed)
  if (typed && !earlier) return undefined
  const changed = modelOf(object)?.changedFields(object) ?? []
  return { index, values: new Map(), lists: new Map(), earlier, changed, hasNested: false }
}

/** The tracking of a section, if it covers a field. */
export function trackingOf({ tracking }: Section, name: string): Tracking | undefined {
  return tracking?.changed.includes(name) ? undefined : tracking
}

/** The hidden field that says what a section shows. Its controls must have rendered. */
export function shownField({ tracking, outer, name }: Section): string {
  if (!tracking) return ''
  const { index, values, lists, hasNested } = tracking
  if (index === undefined && values.size === 0 && lists.size === 0 && !hasNested) return ''
  if (outer?.tracking) outer.tracking.hasNested = true
  return hiddenInput(`${name}[${shownName}]`, writeShown(tracking))
}
