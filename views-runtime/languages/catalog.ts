import type { i18n } from 'i18next'
import { builtInLanguage, builtInTexts, loadBuiltInTexts, standardLanguages } from './built-in/index.js'
import { createLanguage, type Language } from './language.js'
import { baseLanguage, fallbacks, languageTag } from './language-tags.js'
import {
  defaultNamespace,
  type FlatTexts,
  flattenTexts,
  instanceSource,
  plainI18next,
  storedSource,
  type TextSource,
  type TextTree,
} from './text-source.js'

export type { Language }

export interface Catalog {
  readonly defaultLanguage: Language
  /** The languages that a request can name: the default one, the app's, English and German. */
  readonly tags: readonly string[]
  /** For one of `tags`. */
  language(tag: string): Language
  /** The app's own texts at boot, by language. */
  readonly own: ReadonlyMap<string, FlatTexts>
}

interface CatalogOptions {
  readonly defaultLocale?: string | undefined
  /** The app's own instance, with its languages loaded. Its texts come before `locales`. */
  readonly i18next?: i18n | undefined
}

/** The package's texts. Every built-in language has the keys of English. */
export const builtInEnglish: FlatTexts = flattenTexts(builtInTexts('en').texts, 'en')

export async function createCatalog(
  locales: Readonly<Record<string, TextTree>>,
  { defaultLocale, i18next }: CatalogOptions,
): Promise<Catalog> {
  const own = new Map<string, FlatTexts>()
  const ownSources: TextSource[] = []
  function add(source: TextSource, texts: FlatTexts): void {
    ownSources.push(source)
    own.set(source.language, new Map([...texts, ...(own.get(source.language) ?? [])]))
  }

  for (const code of Object.keys(i18next?.store.data ?? {})) {
    const tag = code === 'dev' ? undefined : languageTag(code)
    const tree: TextTree | undefined = i18next?.getResourceBundle(code, defaultNamespace(i18next))
    if (i18next && tag && tree) add(instanceSource(i18next, tag, code), flattenTexts(tree, tag))
  }
  for (const [written, tree] of Object.entries(locales)) {
    const tag = languageTag(written) as string
    const texts = flattenTexts(tree, tag)
    add(storedSource(tag, texts), texts)
  }

  const defaultTag = languageTag(defaultLocale ?? '') ?? impliedDefault(own, i18next)
  const tags = [...new Set([defaultTag, ...own.keys(), ...standardLanguages])]
  await Promise.all(tags.map(loadBuiltInTexts))

  const builtInSources = new Map<string, TextSource>()
  function sourcesOf(tag: string): TextSource[] {
    const written = fallbacks(tag).flatMap((each) => ownSources.filter(({ language }) => language === each))
    if (builtInLanguage(tag) === undefined) return written
    const { language, texts } = builtInTexts(tag)
    const builtIn = builtInSources.get(language) ?? storedSource(language, flattenTexts(texts, language))
    builtInSources.set(language, builtIn)
    return [...written, builtIn]
  }

  const languages = new Map<string, Language>()
  function language(tag: string): Language {
    let known = languages.get(tag)
    if (known === undefined) {
      const sources = new Set([tag, defaultTag, 'en'].flatMap(sourcesOf))
      known = createLanguage(tag, [...sources], i18next ?? plainI18next)
      languages.set(tag, known)
    }
    return known
  }
  // Every cache of translations belongs to a Language, so replacing those clears them all.
  for (const event of ['added', 'removed'] as const) i18next?.store.on(event, () => languages.clear())

  return {
    get defaultLanguage() {
      return language(defaultTag)
    },
    tags,
    language,
    own,
  }
}

/** The instance's `fallbackLng`, or else English, unless all the app's texts are in other languages. */
function impliedDefault(own: Catalog['own'], i18next: i18n | undefined): string {
  const [fallback]: string[] =
    i18next?.services.languageUtils.getFallbackCodes(i18next.options.fallbackLng) ?? []
  const named = fallback && fallback !== 'dev' ? languageTag(fallback) : undefined
  const written = [...own].filter(([, texts]) => texts.size > 0).map(([tag]) => tag)
  if (named || own.has('en')) return named ?? 'en'
  return written.find((tag) => baseLanguage(tag) === 'en') ?? written[0] ?? 'en'
}
