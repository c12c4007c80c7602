import { isAllowed } from '../core/ability.js'
import type { Params, PathTemplate } from '../core/route.js'
import { type Scope, subjectScope } from '../core/scope.js'
import type { Target, TargetRoute } from '../core/target.js'
import type { Language } from '../languages/catalog.js'
import { requireTarget } from '../paths/find-target.js'
import { chooseRoute, fillTemplate, pathOf } from '../paths/path-to.js'
import { verbFormId } from '../rendering/finish-html.js'
import { escapeHtml, plainAttributes } from '../rendering/html.js'
import { attributesOf, type LinkOptions, labelOf, questionOf } from './link-options.js'

/** A link's HTML around its path. */
interface Frame {
  readonly before: string
  readonly after: string
  readonly asks: boolean
  /** The route's template, with the frame as part of its first and last text. */
  readonly template: PathTemplate | undefined
}

const standardFrames = new WeakMap<TargetRoute, Map<Language, Frame>>()

const ownAttributes = new Set(['href', 'type', 'form', 'formaction', 'name', 'value', 'data-confirm'])

/**
 * The same element as `LinkTo` writes in JSX. Lists are full of links, and strings are much quicker.
 * Undefined where the label is JSX, or an attribute needs Preact.
 */
export function linkHtml(current: Scope, props: LinkOptions): string | undefined {
  const scope = subjectScope(current, props)
  const target = requireTarget(scope, props.to)
  if (!isAllowed(scope, target)) return ''

  const chosen = chooseRoute(scope, target, props.params)
  const frame = isStandard(props)
    ? standardFrame(scope, target, chosen)
    : frameOf(scope, target, chosen, props)
  if (frame === undefined) return undefined
  if (frame.asks) scope.visit.needsScript = true
  if (chosen.verb !== 'GET') scope.visit.needsVerbForm = true
  const whole = frame.template && !props.params ? fillTemplate(scope, chosen, frame.template) : undefined
  return whole ?? frame.before + pathHtml(scope, chosen, props.params) + frame.after
}

const htmlTemplates = new WeakMap<TargetRoute, { readonly template: PathTemplate | undefined }>()

/** A path as it stands in an attribute. */
function pathHtml(scope: Scope, chosen: TargetRoute, params: Params | undefined): string {
  let known = htmlTemplates.get(chosen)
  if (!known) {
    known = { template: framed(chosen.route.template(), { before: '', after: '' }) }
    htmlTemplates.set(chosen, known)
  }
  const filled = known.template && !params ? fillTemplate(scope, chosen, known.template) : undefined
  return filled ?? escapeHtml(pathOf(scope, chosen, params))
}

/** Whether a link says only where it leads. */
function isStandard(props: LinkOptions): boolean {
  for (const name in props) if (name !== 'to' && name !== 'of' && name !== 'params') return false
  return true
}

function standardFrame(scope: Scope, target: Target, chosen: TargetRoute): Frame {
  const { language } = scope.visit
  const frames = standardFrames.get(chosen)
  const known = frames?.get(language)
  if (known) return known
  const bare = frameOf(scope, target, chosen, {} as LinkOptions) as Frame
  const frame = { ...bare, template: framed(chosen.route.template(), bare) }
  standardFrames.set(chosen, (frames ?? new Map()).set(language, frame))
  return frame
}

function framed(
  path: PathTemplate | undefined,
  frame: Pick<Frame, 'before' | 'after'>,
): PathTemplate | undefined {
  if (!path) return undefined
  // `join` makes one flat string, where `+` would leave pieces for every page to put together again.
  const texts = path.texts.map((text, index, { length }) =>
    [index === 0 ? frame.before : '', escapeHtml(text), index === length - 1 ? frame.after : ''].join(''),
  )
  return { gaps: path.gaps, texts, takes: path.takes, fuller: framed(path.fuller, frame) }
}

function frameOf(scope: Scope, target: Target, { verb }: TargetRoute, props: LinkOptions): Frame | undefined {
  const passed = attributesOf(props)
  for (const name in passed) if (ownAttributes.has(name)) return undefined
  const attributes = passed ? plainAttributes(passed) : ''
  const label = labelOf(scope, target, props)
  if (attributes === undefined || typeof label !== 'string') return undefined

  const question = questionOf(scope, target, props)
  const asks = question !== undefined
  const rest = `${asks ? ` data-confirm="${escapeHtml(question)}"` : ''}${attributes}>${escapeHtml(label)}`
  if (verb === 'GET') return { before: '<a href="', after: `"${rest}</a>`, asks, template: undefined }
  const after = `" name="_method" value="${verb.toLowerCase()}"${rest}</button>`
  return { before: buttonStart, after, asks, template: undefined }
}

const buttonStart = ['<button type="submit" form="', verbFormId, '" formaction="'].join('')
