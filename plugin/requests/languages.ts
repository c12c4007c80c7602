import type { FastifyRequest } from 'fastify'
import type { Catalog, Language } from '../../views-runtime/languages/catalog.js'
import { fallbacks, languageMatcher } from '../../views-runtime/languages/language-tags.js'
import type { Languages } from '../../views-runtime/records/model.js'
import type { MagicResourceOptions } from '../app/options.js'

export interface LanguageChoice {
  readonly language: Language
  /** Whether the choice depended on `Accept-Language`. */
  readonly isNegotiated: boolean
}

export type LanguageChooser = (request: FastifyRequest) => LanguageChoice

type LanguageMatcher = ReturnType<typeof languageMatcher>

/** The result is always one of the catalog's languages, so nothing a client sends can grow a cache. */
export function languageChooser(catalog: Catalog, pick: MagicResourceOptions['locale']): LanguageChooser {
  const { tags, own } = catalog
  const defaultTag = catalog.defaultLanguage.tag
  // An app that is written in English alone should not show German buttons to a German browser.
  const offered = tags.filter((tag) => own.size === 0 || own.has(tag) || tag === defaultTag)
  const [closestKnown, closestOffered] = [languageMatcher(tags), languageMatcher(offered)]

  return (request) => {
    const named = pick?.(request) ?? (request.params as { locale?: unknown } | undefined)?.locale
    if (typeof named === 'string') {
      return { language: catalog.language(closestKnown(named) ?? defaultTag), isNegotiated: false }
    }
    const isNegotiated = offered.length > 1
    const tag = isNegotiated ? negotiate(request.headers['accept-language'], closestOffered) : undefined
    return { language: catalog.language(tag ?? defaultTag), isNegotiated }
  }
}

function negotiate(header: string | undefined, closest: LanguageMatcher): string | undefined {
  let best: string | undefined
  let bestQuality = 0
  for (const range of header?.split(',') ?? []) {
    const [wanted = '', parameter] = range.split(';')
    const quality = parameter === undefined ? 1 : Number(parameter.split('=')[1])
    const tag = quality > bestQuality ? closest(wanted.trim()) : undefined
    if (tag === undefined) continue
    best = tag
    bestQuality = quality
  }
  return best
}

const known = new WeakMap<Catalog, Map<string, Languages>>()

/** Records are written in the languages that the app has texts in, and fall back as those do. */
export function contentLanguages(texts: Catalog, tag: string): Languages {
  const byTag = known.get(texts) ?? new Map<string, Languages>()
  const first = texts.defaultLanguage.tag
  if (!byTag.has(tag)) {
    const [other] = byTag.values()
    const all = other?.all ?? [first, ...[...texts.own.keys()].filter((each) => each !== first)]
    const wanted = [...new Set([...fallbacks(tag), first])].filter((each) => all.includes(each))
    known.set(texts, byTag.set(tag, { all, wanted: wanted as [string] }))
  }
  return byTag.get(tag) as Languages
}
