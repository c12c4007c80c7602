import { BoundedCache } from '../bounded-cache.js'
import { type Place, textKeys } from '../place.js'
import { builtInTexts } from './built-in/index.js'
import { flattenTexts, pluralForms, type TextTree } from './flatten-texts.js'
import { parseTemplate, type Template } from './template.js'

/** Where a text is written. */
interface TextOrigin {
  readonly language: string
  /** `properties.crud.title` */
  readonly key: string
}

/** The texts that a request in one language gets. */
export interface Language {
  /** `de`, `de-CH` */
  readonly tag: string
  /** The first text in the lookup. `count` picks among plural forms. */
  find(place: Place, key: string, count?: number): Template | undefined
  /** Where `find` takes the text from, with a count or without. */
  locate(place: Place, key: string, isCounted: boolean): TextOrigin | undefined
}

export interface Catalog {
  readonly defaultLanguage: Language
  /** The app's languages and the built-in ones, by their tags in lower case. */
  readonly languages: ReadonlyMap<string, Language>
  /** The app's own texts: by language, then by full key. */
  readonly own: ReadonlyMap<string, ReadonlyMap<string, string>>
}

/** One language's texts from one origin, the app or the package. */
interface Source {
  readonly language: string
  readonly texts: ReadonlyMap<string, string>
  readonly rules: Intl.PluralRules
}

type Counted = (count: number) => Template | undefined

/** The package's texts: by language, then by full key. */
export const builtInByKey: Catalog['own'] = flattenAll(builtInTexts)

export function createCatalog(locales: Readonly<Record<string, TextTree>>, defaultLocale: string): Catalog {
  const own = flattenAll(locales)

  function languageOf(tag: string): Language {
    const chain = new Set([...fallbacks(tag), ...fallbacks(defaultLocale), 'en'])
    const sources = [...chain].flatMap((each) =>
      [own.get(each), builtInByKey.get(each)].flatMap((texts) =>
        texts ? [{ language: each, texts, rules: new Intl.PluralRules(each) }] : [],
      ),
    )
    return createLanguage(tag, sources)
  }

  const tags = new Set([defaultLocale, ...own.keys(), ...builtInByKey.keys()])
  const languages = new Map([...tags].map((tag) => [tag.toLowerCase(), languageOf(tag)]))
  return { defaultLanguage: languages.get(defaultLocale.toLowerCase()) as Language, languages, own }
}

/** `de-CH`, then `de`. */
export function fallbacks(tag: string): string[] {
  // No language tag in use has more parts, and a client may send any number.
  return tag
    .split('-', 5)
    .map((_, index, parts) => parts.slice(0, index + 1).join('-'))
    .reverse()
}

function flattenAll(locales: Readonly<Record<string, TextTree>>): Map<string, Map<string, string>> {
  return new Map(Object.entries(locales).map(([tag, tree]) => [tag, flattenTexts(tree, tag)]))
}

function createLanguage(tag: string, sources: readonly Source[]): Language {
  const found = new WeakMap<
    Place,
    { plain: BoundedCache<Template | null>; counted: BoundedCache<Counted | null> }
  >()

  function lookUp<Text>(
    place: Place,
    key: string,
    read: (source: Source, key: string) => Text | undefined,
  ): Text | null {
    const keys = textKeys(place, key)
    for (const source of sources) {
      for (const fullKey of keys) {
        const text = read(source, fullKey)
        if (text !== undefined) return text
      }
    }
    return null
  }

  function find(place: Place, key: string, count?: number): Template | undefined {
    let caches = found.get(place)
    if (caches === undefined) {
      caches = { plain: new BoundedCache(), counted: new BoundedCache() }
      found.set(place, caches)
    }
    const { plain, counted } = caches
    if (count === undefined) {
      const known = plain.get(key)
      return (known === undefined ? plain.keep(key, lookUp(place, key, readPlain)) : known) ?? undefined
    }
    const known = counted.get(key)
    return (known === undefined ? counted.keep(key, lookUp(place, key, readCounted)) : known)?.(count)
  }

  function locate(place: Place, name: string, isCounted: boolean): TextOrigin | undefined {
    const read = isCounted ? readCounted : readPlain
    const origin = lookUp(place, name, (source, key) =>
      read(source, key) === undefined ? undefined : { language: source.language, key },
    )
    return origin ?? undefined
  }

  return { tag, find, locate }
}

function readPlain({ texts }: Source, key: string): Template | undefined {
  const text = texts.get(key)
  return text === undefined ? undefined : parseTemplate(text)
}

function readCounted(source: Source, key: string): Counted | undefined {
  const plain = readPlain(source, key)
  const forms = new Map(pluralForms.map((form) => [form, readPlain(source, `${key}_${form}`)]))
  if (plain === undefined && [...forms.values()].every((form) => form === undefined)) return undefined
  return (count) =>
    (count === 0 ? forms.get('zero') : undefined) ??
    forms.get(source.rules.select(count)) ??
    plain ??
    forms.get('other')
}
