import { BoundedCache } from '../bounded-cache.js'
import { isAllowed } from '../core/ability.js'
import type { Slot, Target, TargetRoute } from '../core/place.js'
import type { PathTemplate } from '../core/route.js'
import { type Scope, subjectScope } from '../core/scope.js'
import type { Language } from '../languages/catalog.js'
import { requireTarget } from '../paths/find-target.js'
import { chooseRoute, pathOf, slotValue } from '../paths/path-to.js'
import { verbFormId } from '../rendering/elements.js'
import { escapeHtml, plainAttributes } from '../rendering/html.js'
import { cacheIfConstant } from '../texts/translate.js'
import { attributesOf, type LinkOptions, labelOf, questionOf } from './link-options.js'

// How the condensing renderer writes `<R.LinkTo>`. The links of a list differ only in their ids, so all else is cached.

/** A link's HTML around its path. Where the link has a label of its own, `after` ends where that label begins. */
interface LinkTemplate {
  readonly before: string
  readonly after: string
  readonly confirms: boolean
  /** The route's path template, escaped, with `before` joined to its first string. */
  readonly path: PathTemplate | undefined
}

/** The templates of one route in one language, by the link's class. */
type TemplateCaches = Readonly<Record<'labelled' | 'unlabelled', BoundedCache<LinkTemplate>>>

const caches = new WeakMap<Language, Map<TargetRoute, TemplateCaches>>()

const ownAttributes = new Set(['href', 'type', 'form', 'formaction', 'name', 'value', 'data-confirm'])

/**
 * The HTML of the element that `LinkTo` returns. Undefined where the label is JSX, or an attribute needs Preact.
 * A list whose links share a query passes that as `queryHtml`, already encoded and escaped, in place of `params`.
 */
export function linkHtml(current: Scope, props: LinkOptions, queryHtml = ''): string | undefined {
  const scope = subjectScope(current, props)
  const target = requireTarget(scope, props.to)
  if (!isAllowed(scope, target)) return ''

  const label = props.children ?? props.label ?? undefined
  if (label !== undefined && typeof label !== 'string') return undefined
  const chosen = chooseRoute(scope, target, props.params)
  const template = (isCacheable(props) ? cachedTemplate : createTemplate)(
    scope,
    target,
    chosen,
    props,
    label !== undefined,
  )
  if (template === undefined) return undefined
  if (template.confirms) scope.visit.needsScript = true
  if (chosen.verb !== 'GET') scope.visit.needsVerbForm = true
  const filled = template.path && !props.params ? fillPath(scope, chosen.slots, template.path) : undefined
  const start = filled ?? template.before + escapeHtml(pathOf(scope, chosen, props.params))
  const html = start + queryHtml + template.after
  return label === undefined ? html : html + escapeHtml(label) + endTag(chosen)
}

function endTag({ verb }: TargetRoute): string {
  return verb === 'GET' ? '</a>' : '</button>'
}

/** Whether a link has no other props than its destination, its label and a class. */
function isCacheable(props: LinkOptions & { readonly class?: unknown }): boolean {
  for (const name in props) {
    if (name === 'to' || name === 'of' || name === 'params' || name === 'children' || name === 'label')
      continue
    if (name !== 'class' || typeof props.class !== 'string' || props.class === '') return false
  }
  return true
}

function cachesFor(language: Language, chosen: TargetRoute): TemplateCaches {
  const known = caches.get(language)?.get(chosen)
  if (known) return known
  const created: TemplateCaches = { labelled: new BoundedCache(), unlabelled: new BoundedCache() }
  caches.set(language, (caches.get(language) ?? new Map()).set(chosen, created))
  return created
}

function cachedTemplate(
  scope: Scope,
  target: Target,
  chosen: TargetRoute,
  props: LinkOptions & { readonly class?: string },
  hasLabel: boolean,
): LinkTemplate {
  const { labelled, unlabelled } = cachesFor(scope.visit.language, chosen)
  const cache = hasLabel ? labelled : unlabelled
  const key = props.class ?? ''
  return (
    cache.get(key) ??
    cacheIfConstant(
      () => {
        const template = createTemplate(scope, target, chosen, props, hasLabel) as LinkTemplate
        return { ...template, path: prefixed(chosen.route.template(), template.before) }
      },
      (template) => cache.keep(key, template),
    )
  )
}

function createTemplate(
  scope: Scope,
  target: Target,
  chosen: TargetRoute,
  props: LinkOptions,
  hasLabel: boolean,
): LinkTemplate | undefined {
  const passed = attributesOf(props)
  if (Object.keys(passed).some((name) => ownAttributes.has(name))) return undefined
  const attributes = plainAttributes(passed)
  if (attributes === undefined) return undefined

  const question = questionOf(scope, target, props)
  const confirms = question !== undefined
  const content = hasLabel ? '' : escapeHtml(labelOf(scope, target, props) as string) + endTag(chosen)
  const rest = `${confirms ? ` data-confirm="${escapeHtml(question)}"` : ''}${attributes}>${content}`
  if (chosen.verb === 'GET') return { before: '<a href="', after: `"${rest}`, confirms, path: undefined }
  return {
    before: `<button type="submit" form="${verbFormId}" formaction="`,
    after: `" name="_method" value="${chosen.verb.toLowerCase()}"${rest}`,
    confirms,
    path: undefined,
  }
}

function prefixed(path: PathTemplate | undefined, before: string): PathTemplate | undefined {
  if (!path) return undefined
  const texts = path.texts.map((text, index) => (index === 0 ? before : '') + escapeHtml(text))
  return { ...path, texts, fuller: prefixed(path.fuller, before) }
}

/** Undefined where a value is missing or does not fit the template. */
function fillPath(scope: Scope, slots: readonly Slot[], template: PathTemplate): string | undefined {
  let path = template.texts[0] as string
  let gap = 0
  for (let index = 0; index < slots.length; index++) {
    const value = slotValue(scope, slots[index] as Slot)
    if (!template.gaps[index]) {
      if (value === undefined) continue
      return template.fuller && fillPath(scope, slots, template.fuller)
    }
    if (value === undefined || !template.takes(value, gap)) return undefined
    path = path + value + template.texts[++gap]
  }
  return path
}
