import type { ComponentChildren } from 'preact'
import type { Target } from '../core/place.js'
import type { ActionPattern, TextPattern } from '../core/registry.js'
import type { Params } from '../core/route.js'
import { enterScope, type Scope } from '../core/scope.js'
import type { Subject } from '../records/subject.js'
import { actionLabel } from '../texts/labels.js'
import { patternText } from '../texts/pattern-text.js'
import { text } from '../texts/translate.js'

export interface LinkOptions {
  /** Another subject than the current one. */
  readonly of?: Subject
  readonly to: ActionPattern
  readonly params?: Params
  /** The label, as it is. Children come before it. */
  readonly label?: ComponentChildren
  /** The text that labels the link, in place of `button_<action>`. */
  readonly labelKey?: TextPattern
  /** `true` asks the text `confirm_destroy`, and a string asks that. `destroy` confirms unless this is `false`. */
  readonly confirm?: boolean | string
  /** The text to ask. */
  readonly confirmKey?: TextPattern
  readonly children?: ComponentChildren
}

export function labelOf(
  scope: Scope,
  target: Target,
  { children, label, labelKey }: LinkOptions,
): ComponentChildren {
  return (
    children ??
    label ??
    (labelKey === undefined
      ? actionLabel(scope.visit, target.place, target.action)
      : textAt(scope, target, labelKey))
  )
}

export function questionOf(
  scope: Scope,
  target: Target,
  { confirm, confirmKey }: LinkOptions,
): string | undefined {
  if (confirm === false) return undefined
  if (typeof confirm === 'string') return confirm
  if (confirmKey !== undefined) return textAt(scope, target, confirmKey)
  return confirm || target.action === 'destroy'
    ? text(scope.visit, target.place, 'confirm_destroy')
    : undefined
}

/** A link's texts are looked up where it leads. */
function textAt(scope: Scope, target: Target, source: string): string {
  return patternText(enterScope(scope, target.place), source)
}

const options = new Set(['of', 'to', 'params', 'label', 'labelKey', 'confirm', 'confirmKey', 'children'])

/** The props that are not options. */
export function attributesOf(props: LinkOptions): Record<string, unknown> {
  return Object.fromEntries(Object.entries(props).filter(([name]) => !options.has(name)))
}
