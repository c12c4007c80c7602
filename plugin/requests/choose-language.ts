import type { FastifyRequest } from 'fastify'
import { type Catalog, fallbacks, type Language } from '../../views-runtime/texts/catalog.js'
import type { MagicResourceOptions } from '../config/options.js'

export interface LanguageChoice {
  readonly language: Language
  /** Whether `Accept-Language` had a say. */
  readonly isNegotiated: boolean
}

export type LanguageChooser = (request: FastifyRequest) => LanguageChoice

/** The result is always one of the catalog's languages, so nothing a client sends can grow a cache. */
export function languageChooser(catalog: Catalog, pick: MagicResourceOptions['locale']): LanguageChooser {
  const { defaultLanguage, languages, own } = catalog
  // An app that is written in English alone should not show German buttons to a German browser.
  const offered = new Map(
    [...languages].filter(([, each]) => own.size === 0 || own.has(each.tag) || each === defaultLanguage),
  )

  return (request) => {
    const named = pick?.(request) ?? (request.params as { locale?: unknown } | undefined)?.locale
    if (typeof named === 'string')
      return { language: closest(named, languages) ?? defaultLanguage, isNegotiated: false }
    if (offered.size === 1) return { language: defaultLanguage, isNegotiated: false }
    return {
      language: negotiate(request.headers['accept-language'], offered) ?? defaultLanguage,
      isNegotiated: true,
    }
  }
}

function negotiate(header: string | undefined, offered: Catalog['languages']): Language | undefined {
  let best: Language | undefined
  let bestQuality = 0
  for (const range of header?.split(',') ?? []) {
    const [tag = '', parameter] = range.split(';')
    const quality = parameter === undefined ? 1 : Number(parameter.split('=')[1])
    const language = quality > bestQuality ? closest(tag.trim(), offered) : undefined
    if (language === undefined) continue
    best = language
    bestQuality = quality
  }
  return best
}

/** For `de-CH`, that is `de-CH`, else `de`, else any other German. */
function closest(tag: string, languages: Catalog['languages']): Language | undefined {
  const chain = fallbacks(tag.toLowerCase().replaceAll('_', '-'))
  const known =
    chain.find((each) => languages.has(each)) ??
    [...languages.keys()].find((each) => each.startsWith(`${chain.at(-1)}-`))
  return known === undefined ? undefined : languages.get(known)
}
