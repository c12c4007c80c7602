import { inspect } from 'node:util'
import { BoundedCache } from '../bounded-cache.js'
import { InvalidPatternError } from '../core/errors.js'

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
