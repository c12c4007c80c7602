import { isAllowed } from '../core/ability.js'
import type { PathTemplate } from '../core/route.js'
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
  readonly template?: PathTemplate | undefined
}

const standardFrames = new WeakMap<TargetRoute, Map<Language, Frame>>()

const ownAttributes = /^(?:href|type|form|formaction|name|value|data-confirm)$/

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
  return whole ?? frame.before + escapeHtml(pathOf(scope, chosen, props.params)) + frame.after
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
  const frame = withTemplate(
    frameOf(scope, target, chosen, {} as LinkOptions) as Frame,
    chosen.route.template(),
  )
  standardFrames.set(chosen, (frames ?? new Map()).set(language, frame))
  return frame
}

function withTemplate({ before, after, asks }: Frame, path: PathTemplate | undefined): Frame {
  const framed = (text: string, index: number, { length }: readonly string[]): string =>
    [index === 0 ? before : '', escapeHtml(text), index === length - 1 ? after : ''].join('')
  return { before, after, asks, template: path && { texts: path.texts.map(framed), takes: path.takes } }
}

function frameOf(scope: Scope, target: Target, { verb }: TargetRoute, props: LinkOptions): Frame | undefined {
  const passed = attributesOf(props) ?? {}
  const attributes = Object.keys(passed).some((name) => ownAttributes.test(name))
    ? undefined
    : plainAttributes(passed)
  const label = labelOf(scope, target, props)
  if (attributes === undefined || typeof label !== 'string') return undefined

  const question = questionOf(scope, target, props)
  const asks = question !== undefined
  const rest = [asks ? ` data-confirm="${escapeHtml(question)}"` : '', attributes, '>', escapeHtml(label)]
  // `join` makes one flat string, where `+` would leave pieces for every page to put together again.
  return verb === 'GET'
    ? { before: '<a href="', after: ['"', ...rest, '</a>'].join(''), asks }
    : {
        before: buttonStart,
        after: [`" name="_method" value="${verb.toLowerCase()}"`, ...rest, '</button>'].join(''),
        asks,
      }
}

const buttonStart = ['<button type="submit" form="', verbFormId, '" formaction="'].join('')
