import { BoundedCache } from '../bounded-cache.js'
import { isAllowed } from '../core/ability.js'
import type { PathTemplate } from '../core/route.js'
import { type Scope, subjectScope } from '../core/scope.js'
import type { Target, TargetRoute } from '../core/target.js'
import type { Language } from '../languages/catalog.js'
import { requireTarget } from '../paths/find-target.js'
import { chooseRoute, fillTemplate, pathOf, templateOf } from '../paths/path-to.js'
import { verbFormId } from '../rendering/finish-html.js'
import { escapeHtml, plainAttributes } from '../rendering/html.js'
import { keepingConstant } from '../texts/translate.js'
import { attributesOf, type LinkOptions, labelOf, questionOf } from './link-options.js'

/** A link's HTML around its path. That of a link with a label of its own ends where the label begins. */
interface Frame {
  readonly before: string
  readonly after: string
  readonly asks: boolean
  /** The route's template, with the frame as part of its first and last text. */
  readonly template: PathTemplate | undefined
}

interface Frames {
  readonly language: Language
  /** That of most links: without a label or a class. */
  bare: Frame | undefined
  /** The others, by class. */
  readonly whole: BoundedCache<Frame>
  readonly open: BoundedCache<Frame>
}

type StandardLink = LinkOptions & { readonly class?: string }

const ownAttributes = new Set(['href', 'type', 'form', 'formaction', 'name', 'value', 'data-confirm'])

/**
 * The same element as `LinkTo` writes in JSX. Lists are full of links, and strings are much quicker.
 * Undefined where the label is JSX, or an attribute needs Preact.
 */
export function linkHtml(current: Scope, props: LinkOptions): string | undefined {
  const scope = subjectScope(current, props)
  const target = requireTarget(scope, props.to)
  if (!isAllowed(scope, target)) return ''

  const label = props.children ?? props.label ?? undefined
  if (label !== undefined && typeof label !== 'string') return undefined
  const chosen = chooseRoute(scope, target, props.params)
  const isOpen = label !== undefined
  const frame = isStandard(props)
    ? standardFrame(scope, target, chosen, props, isOpen)
    : frameOf(scope, target, chosen, props, isOpen)
  if (frame === undefined) return undefined
  if (frame.asks) scope.visit.needsScript = true
  if (chosen.verb !== 'GET') scope.visit.needsVerbForm = true
  const filled = frame.template && !props.params ? fillTemplate(scope, chosen, frame.template) : undefined
  const html = filled ?? frame.before + escapeHtml(pathOf(scope, chosen, props.params)) + frame.after
  return label === undefined ? html : html + escapeHtml(label) + endOf(chosen)
}

function endOf({ verb }: TargetRoute): string {
  return verb === 'GET' ? '</a>' : '</button>'
}

/** Whether a link says only where it leads, what it reads and how it looks. */
function isStandard(props: LinkOptions & { readonly class?: unknown }): boolean {
  for (const name in props) {
    if (name === 'to' || name === 'of' || name === 'params' || name === 'children' || name === 'label')
      continue
    if (name !== 'class' || typeof props.class !== 'string' || props.class === '') return false
  }
  return true
}

function framesOf(chosen: TargetRoute, language: Language): Frames {
  const known = chosen.frames as Frames[]
  return known.find((frames) => frames.language === language) ?? addFrames(known, language)
}

function addFrames(known: Frames[], language: Language): Frames {
  // Texts that are reloaded make a new language of the same tag.
  const outdated = known.findIndex((frames) => frames.language.tag === language.tag)
  const frames: Frames = { language, bare: undefined, whole: new BoundedCache(), open: new BoundedCache() }
  known[outdated < 0 ? known.length : outdated] = frames
  return frames
}

function standardFrame(
  scope: Scope,
  target: Target,
  chosen: TargetRoute,
  props: StandardLink,
  isOpen: boolean,
): Frame {
  const frames = framesOf(chosen, scope.visit.language)
  const isBare = !isOpen && props.class === undefined
  const known = isBare ? frames.bare : (isOpen ? frames.open : frames.whole).get(props.class ?? '')
  return known ?? addFrame(frames, scope, target, chosen, props, isOpen)
}

function addFrame(
  frames: Frames,
  scope: Scope,
  target: Target,
  chosen: TargetRoute,
  props: StandardLink,
  isOpen: boolean,
): Frame {
  return keepingConstant(
    () => {
      const frame = frameOf(scope, target, chosen, props, isOpen) as Frame
      return { ...frame, template: framed(templateOf(chosen), frame) }
    },
    (frame) => {
      if (isOpen) frames.open.keep(props.class ?? '', frame)
      else if (props.class === undefined) frames.bare = frame
      else frames.whole.keep(props.class, frame)
    },
  )
}

function framed(path: PathTemplate | undefined, frame: Frame): PathTemplate | undefined {
  if (!path) return undefined
  // `join` makes one flat string, where `+` would leave pieces for every page to put together again.
  const texts = path.texts.map((text, index, { length }) =>
    [index === 0 ? frame.before : '', escapeHtml(text), index === length - 1 ? frame.after : ''].join(''),
  )
  return { gaps: path.gaps, texts, takes: path.takes, fuller: framed(path.fuller, frame) }
}

function frameOf(
  scope: Scope,
  target: Target,
  chosen: TargetRoute,
  props: LinkOptions,
  isOpen: boolean,
): Frame | undefined {
  const passed = attributesOf(props)
  for (const name in passed) if (ownAttributes.has(name)) return undefined
  const attributes = passed ? plainAttributes(passed) : ''
  if (attributes === undefined) return undefined

  const question = questionOf(scope, target, props)
  const asks = question !== undefined
  const content = isOpen ? '' : escapeHtml(labelOf(scope, target, props) as string) + endOf(chosen)
  const rest = `${asks ? ` data-confirm="${escapeHtml(question)}"` : ''}${attributes}>${content}`
  if (chosen.verb === 'GET') return { before: '<a href="', after: `"${rest}`, asks, template: undefined }
  const after = `" name="_method" value="${chosen.verb.toLowerCase()}"${rest}`
  return { before: buttonStart, after, asks, template: undefined }
}

const buttonStart = ['<button type="submit" form="', verbFormId, '" formaction="'].join('')
