import type { ComponentChildren, JSX } from 'preact'
import { isAllowed } from '../ability.js'
import { escapeHtml, markup } from '../html.js'
import { requireTarget } from '../paths/find-target.js'
import { chooseRoute, type Params, pathOf } from '../paths/path-to.js'
import type { Target } from '../paths/target.js'
import { parsePattern } from '../patterns/parse-pattern.js'
import type { ActionPattern, TextPattern } from '../patterns/registry.js'
import { resolvePattern } from '../patterns/resolve-pattern.js'
import { enterScope, type Scope, subjectScope } from '../scope.js'
import type { Subject } from '../subject.js'
import { text } from '../texts/translate.js'
import { useScope } from '../views/current-scope.js'
import { verbFormId } from '../views/finish-html.js'

interface LinkOptions {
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

type Attributes = Omit<JSX.IntrinsicElements['a'], keyof LinkOptions | 'href' | 'ref' | 'type'> & {
  readonly disabled?: boolean
}

export type LinkProps = LinkOptions & Attributes

/** A link to an action: an `<a>` for GET, otherwise a button. It is left out where the user may not follow it. */
export function LinkTo(props: LinkProps): ComponentChildren {
  const scope = subjectScope(useScope(), props)
  const target = requireTarget(scope, props.to)
  if (!isAllowed(scope, target)) return null

  const chosen = chooseRoute(scope, target, props.params)
  const path = pathOf(scope, chosen, props.params)
  const label = labelOf(scope, target, props)
  const question = questionOf(scope, target, props)
  const method = chosen.verb === 'GET' ? undefined : chosen.verb.toLowerCase()
  if (question !== undefined) scope.visit.needsScript = true
  if (method !== undefined) scope.visit.needsVerbForm = true

  const attributes = attributesOf(props)
  if (attributes === undefined && typeof label === 'string')
    return markup(plainLink(path, method, question, label))
  if (method === undefined) {
    return (
      <a href={path} data-confirm={question} {...attributes}>
        {label}
      </a>
    )
  }
  return (
    <button
      type="submit"
      form={verbFormId}
      formaction={path}
      name="_method"
      value={method}
      data-confirm={question}
      {...attributes}
    >
      {label}
    </button>
  )
}

/** A link where `when` holds, otherwise its label alone. */
export function LinkToIf({ when, ...props }: LinkProps & { readonly when: unknown }): ComponentChildren {
  if (when) return LinkTo(props as LinkProps)
  const scope = subjectScope(useScope(), props)
  return labelOf(scope, requireTarget(scope, props.to), props)
}

/** A link unless `when` holds, otherwise its label alone. */
export function LinkToUnless(props: LinkProps & { readonly when: unknown }): ComponentChildren {
  return LinkToIf({ ...props, when: !props.when })
}

/** The same elements as `LinkTo` writes in JSX. Lists are full of such links, and strings are much quicker. */
function plainLink(
  path: string,
  method: string | undefined,
  question: string | undefined,
  label: string,
): string {
  const rest = `${question === undefined ? '' : ` data-confirm="${escapeHtml(question)}"`}>${escapeHtml(label)}`
  return method === undefined
    ? `<a href="${escapeHtml(path)}"${rest}</a>`
    : `<button type="submit" form="${verbFormId}" formaction="${escapeHtml(path)}" name="_method" value="${method}"${rest}</button>`
}

function labelOf(
  scope: Scope,
  target: Target,
  { children, label, labelKey }: LinkOptions,
): ComponentChildren {
  return (
    children ??
    label ??
    (labelKey === undefined
      ? text(scope.visit, target.place, target.labelKey)
      : textAt(scope, target, labelKey))
  )
}

function questionOf(scope: Scope, target: Target, { confirm, confirmKey }: LinkOptions): string | undefined {
  if (confirm === false) return undefined
  if (typeof confirm === 'string') return confirm
  if (confirmKey !== undefined) return textAt(scope, target, confirmKey)
  return confirm || target.action === 'destroy'
    ? text(scope.visit, target.place, 'confirm_destroy')
    : undefined
}

/** A link's texts are looked up where it leads. */
function textAt(scope: Scope, target: Target, source: string): string {
  const pattern = parsePattern(source, 'text')
  return text(scope.visit, resolvePattern(enterScope(scope, target.place), pattern), pattern.identifier)
}

function attributesOf(props: LinkOptions): Record<string, unknown> | undefined {
  let attributes: Record<string, unknown> | undefined
  for (const name in props) {
    if (isOption(name)) continue
    attributes ??= {}
    attributes[name] = props[name as keyof LinkOptions]
  }
  return attributes
}

const options = new Set(['of', 'to', 'params', 'label', 'labelKey', 'confirm', 'confirmKey', 'children'])

function isOption(name: string): boolean {
  return name === 'to' || options.has(name)
}
