import type { i18n } from 'i18next'
import { BoundedCache } from '../bounded-cache.js'
import type { Template, TextValues } from './template.js'
import { InvalidTextError, type TextForm, type TextSource } from './text-source.js'

/** Where texts and views are looked for. Every place is one. */
export interface Lookup {
  /** In order: `['users', 'crud']`, `['users']`, ... */
  readonly chain: readonly (readonly string[])[]
}

/** The full keys that a text is looked for under, in order. */
export function textKeys({ chain }: Lookup, key: string): string[] {
  return chain.map((path) => [...path, key].join('.'))
}

/** Where a text is written. */
interface TextOrigin {
  readonly language: string
  /** `properties.crud.title` */
  readonly key: string
  readonly isList: boolean
}

/** The texts that a request in one language gets. What i18next has resolved once is kept. */
export interface Language {
  /** `de`, `de-CH` */
  readonly tag: string
  readonly dir: 'rtl' | undefined
  /** The values that every text has. */
  readonly defaultValues: TextValues | undefined
  /** The first text in the lookup. */
  find(place: Lookup, key: string, form?: TextForm): Template | undefined
  /** The text of a `$t(key)`: that with this full key, or else the first in the lookup. */
  findNested(place: Lookup, key: string, form?: TextForm, namespace?: string): Template | undefined
  /** Where the first of some full keys is written, with a count or without. */
  locate(keys: readonly string[], isCounted: boolean): TextOrigin | undefined
  /** A value in i18next's formats. */
  format(value: unknown, format: string, timeZone?: string): unknown
}

const someCounts: readonly TextForm[] = [false, true].flatMap((ordinal) =>
  [1, 0].map((count) => ({ count, ordinal, context: undefined })),
)

/** `sources` are in the order of the lookup, and `i18next` has the formatters. */
export function createLanguage(tag: string, sources: readonly TextSource[], i18next: i18n): Language {
  const found = new WeakMap<Lookup, Record<'plain' | 'varied', BoundedCache<Template | null>>>()
  const formName = formNamer(sources)

  function lookUp(keys: readonly string[], forms: readonly (TextForm | undefined)[], namespace?: string) {
    for (const source of sources) {
      for (const key of keys) {
        for (const form of forms) {
          const text = source.read(key, form, namespace)
          if (text !== undefined) return { source, key, text }
        }
      }
    }
    return undefined
  }

  function templateAt(keys: readonly string[], form?: TextForm, namespace?: string): Template | null {
    const { source, key, text } = lookUp(keys, [form], namespace) ?? {}
    if (source === undefined) return null
    if (typeof text !== 'string') throw new InvalidTextError(`${source.language}.${key}`, 'a list')
    return source.parse(text)
  }

  /** Plain labels have their own cache, so that many different contexts cannot evict them. */
  function cacheOf(place: Lookup, kind: 'plain' | 'varied'): BoundedCache<Template | null> {
    let caches = found.get(place)
    if (caches === undefined) {
      caches = { plain: new BoundedCache(), varied: new BoundedCache() }
      found.set(place, caches)
    }
    return caches[kind]
  }

  return {
    tag,
    dir: i18next.dir(tag) === 'rtl' ? 'rtl' : undefined,
    defaultValues: i18next.options.interpolation?.defaultVariables,
    find(place, key, form) {
      const cache = cacheOf(place, form ? 'varied' : 'plain')
      const name = form ? `${key}\n${formName(form)}` : key
      const known = cache.get(name)
      return (
        (known === undefined ? cache.keep(name, templateAt(textKeys(place, key), form)) : known) ?? undefined
      )
    },
    findNested(place, key, form, namespace) {
      const cache = cacheOf(place, 'varied')
      const name = JSON.stringify([namespace, key, form && formName(form)])
      if (!cache.has(name)) cache.keep(name, templateAt([key, ...textKeys(place, key)], form, namespace))
      return cache.get(name) ?? undefined
    },
    locate(keys, isCounted) {
      const hit = lookUp(keys, isCounted ? someCounts : [undefined])
      return hit && { language: hit.source.language, key: hit.key, isList: typeof hit.text !== 'string' }
    },
    format(value, format, timeZone) {
      const takesZone = timeZone !== undefined && value instanceof Date && !format.includes('timeZone:')
      return i18next.services.formatter?.format(value, format, tag, takesZone ? { timeZone } : {})
    },
  }
}

/** Returns a function that gives counts the same cache key if every source uses the same plural form for them. */
function formNamer(sources: readonly TextSource[]): (form: TextForm) => string {
  const languages = [...new Set(sources.map(({ language }) => language))]
  const rules: Partial<Record<Intl.PluralRuleType, Intl.PluralRules[]>> = {}
  return ({ count, ordinal, context = '' }) => {
    if (count === undefined) return `\n${context}`
    const type = ordinal ? 'ordinal' : 'cardinal'
    rules[type] ??= languages.map((language) => new Intl.PluralRules(language, { type }))
    return `${type} ${count === 0 ? 0 : rules[type].map((each) => each.select(count))}\n${context}`
  }
}
