import { inspect } from 'node:util'
import { BoundedCache } from '../bounded-cache.js'
import {
  InvalidPatternError,
  InvalidSubjectError,
  NoSubjectError,
  ResourceNameRequiredError,
  WrongResourceError,
} from '../core/errors.js'
import type { Place } from '../core/place.js'
import { breakRule, resourceNameOf, type Scope } from '../core/scope.js'
import { isSubject } from '../records/subject.js'
import { didYouMean } from '../words/did-you-mean.js'

export type PatternKind = 'action' | 'view' | 'text' | 'content'

/** `resource::context` + separator + identifier, taken apart. */
export interface Pattern {
  readonly source: string
  readonly kind: PatternKind
  readonly resource: string | undefined
  readonly context: string | undefined
  readonly identifier: string
}

const kinds = {
  action: { separator: '#', noun: 'an action', example: 'show', parsed: new BoundedCache<Pattern>() },
  view: { separator: '/', noun: 'a view', example: 'card', parsed: new BoundedCache<Pattern>() },
  text: { separator: '.', noun: 'a text', example: 'title', parsed: new BoundedCache<Pattern>() },
  content: { separator: ':', noun: 'a content', example: 'sidebar', parsed: new BoundedCache<Pattern>() },
} as const

const syntax = /^(?:([^#/.:]+)?(?:::([^#/.:]+))?([#/.:]))?([^#/.:]+)$/
const fileExtension = /\.[jt]sx?$/

export function parsePattern(source: string, kind: PatternKind): Pattern {
  const { parsed } = kinds[kind]
  return parsed.get(source) ?? parsed.keep(source, parse(source, kind))
}

/** Writes a pattern out. */
export function spell({ kind, resource, context, identifier }: Omit<Pattern, 'source'>): string {
  const place = (resource ?? '') + (context === undefined ? '' : `::${context}`)
  return place === '' ? identifier : place + kinds[kind].separator + identifier
}

function parse(source: string, kind: PatternKind): Pattern {
  const { separator, noun } = kinds[kind]
  const [, resource, context, used = separator, identifier] =
    (typeof source === 'string' && syntax.exec(source)) || []
  if (identifier === undefined || used !== separator || (kind === 'view' && identifier.startsWith('_'))) {
    throw new InvalidPatternError(inspect(source, { depth: 0 }), noun, advice(source, kind))
  }
  return { source, kind, resource, context, identifier }
}

function advice(source: unknown, kind: PatternKind): string {
  const { separator, example } = kinds[kind]
  const rule = `the form is resource::context${separator}name`
  const words = typeof source === 'string' ? wordsOf(source, kind) : []
  const identifier = words.pop()
  if (typeof source !== 'string' || identifier === undefined) {
    return `${rule}. Write a string such as "${example}" or "users${separator}${example}".`
  }
  if (kind === 'action' && /^(?:\w+:\/)?\//.test(source)) {
    return `${rule}. Write "${example}" or "users#${example}"; a literal path or URL belongs in a plain <a> or reply.redirect().`
  }
  if (source.startsWith('::') && words.length === 0)
    return `${rule}. Write "::${identifier}${separator}${example}".`

  const resource = source.startsWith('::') ? undefined : words.shift()
  if (words.length === 0 && source.includes(`::${identifier}`)) {
    return `${rule}. Write "${resource}::${identifier}${separator}${example}".`
  }
  const [context, ...folders] = words
  const right = spell({ kind, resource, context, identifier: [...folders, identifier].join('_') })
  if (context === undefined || (source.includes('::') && folders.length === 0))
    return `${rule}. Write "${right}".`

  const flat = spell({ kind, resource, context: undefined, identifier: [...words, identifier].join('_') })
  return `${rule}, and a name has no dots or subfolders. Write "${right}" if ${context} is a context, or else "${flat}".`
}

function wordsOf(source: string, kind: PatternKind): string[] {
  const plain = kind === 'view' ? source.replace(fileExtension, '').replace(/(^|\/)_+/g, '$1') : source
  return plain.split(/[#/.:]+/).filter((word) => word !== '')
}

/** The resource and context that a pattern means in a scope. */
export function resolvePattern(scope: Scope, pattern: Pattern): Place {
  const { place } = scope
  if (place === undefined) return resolveOnOther(scope, pattern)
  if (pattern.resource === undefined && pattern.context === undefined) return place

  const resource = pattern.resource ?? place.resource
  if (resource !== place.resource && !scope.names.includes(resource)) {
    throw wrongResource(pattern, resource, place.resource)
  }
  return scope.visit.site.place(resource, pattern.context ?? place.context)
}

function resolveOnOther(scope: Scope, pattern: Pattern): Place {
  const { visit, names } = scope
  if (scope.outer === undefined) throw new NoSubjectError(pattern.source, pattern.resource ?? 'users')
  if (!isSubject(scope.given)) throw new InvalidSubjectError(pattern.source, inspect(scope.given))

  const resource = pattern.resource ?? resourceNameOf(scope)
  if (resource === undefined) {
    throw new ResourceNameRequiredError(pattern.source, spell({ ...pattern, resource: '<resource>' }))
  }
  if (pattern.resource === undefined) {
    breakRule(
      visit,
      'forceResourceNameDefinition',
      () => new ResourceNameRequiredError(pattern.source, spell({ ...pattern, resource })),
    )
  } else if (names.length > 0 && !names.includes(resource)) {
    throw wrongResource(pattern, resource, resourceNameOf(scope) as string)
  }
  return visit.site.place(resource, pattern.context ?? visit.site.defaultContext)
}

function wrongResource(pattern: Pattern, named: string, actual: string): Error {
  const isMisspelt = didYouMean(named, [actual]) !== ''
  const mayBeNested = pattern.context === undefined && (pattern.kind === 'text' || pattern.kind === 'view')
  const flat = `${named}_${pattern.identifier}`
  const nesting =
    mayBeNested && !isMisspelt
      ? ` If ${named} is a context, write "${spell({ ...pattern, resource: undefined, context: named })}". A name has no dots or subfolders: "${flat}".`
      : ''
  return new WrongResourceError(
    pattern.source,
    named,
    actual,
    spell({ ...pattern, resource: actual }),
    named,
    nesting,
  )
}
