import { inspect } from 'node:util'
import createError from '@fastify/error'
import { createInstance, type i18n, type TOptions } from 'i18next'
import { type Template, templateParser } from './template.js'

export const InvalidTextError = createError(
  'FST_MAGIC_INVALID_TEXT',
  'The text %s is %s. Write a string, or a map of further keys.',
)

/** One language's texts, nested as in a locale file: `{ properties: { crud: { title: 'Homes' } } }`. */
export interface TextTree {
  readonly [key: string]: string | number | boolean | null | undefined | TextTree | readonly unknown[]
}

/** By full key: `properties.crud.title`. A list, such as Rails' `date.order`, is kept, but is no text. */
export type FlatTexts = ReadonlyMap<string, string | readonly unknown[]>

export const pluralForms = ['zero', 'one', 'two', 'few', 'many', 'other'] as const

/** Rails' `key: { one:, other: }` becomes `key_one` and `key_other`. */
export function flattenTexts(tree: TextTree, language: string): FlatTexts {
  const texts = new Map<string, string | readonly unknown[]>()

  function add(value: TextTree[string], key: string, depth: number): void {
    if (value === null || value === undefined) return
    if (typeof value === 'function') {
      throw new InvalidTextError(`${language}.${key}`, inspect(value))
    }
    if (typeof value !== 'object' || Array.isArray(value)) {
      texts.set(key, Array.isArray(value) ? value : String(value))
      return
    }
    const joint = depth > 1 && isPlural(value) ? '_' : '.'
    for (const [name, child] of Object.entries(value as TextTree)) add(child, key + joint + name, depth + 1)
  }

  for (const [key, value] of Object.entries(tree)) add(value, key, 1)
  return texts
}

function isPlural(tree: object): boolean {
  return Object.entries(tree).every(
    ([name, child]) => typeof child !== 'object' && pluralForms.some((form) => form === name),
  )
}

/**
 * The values that select a translation's plural form or context. Nothing else that a caller passes ever reaches
 * i18next's `t`.
 */
export interface TextForm {
  readonly count: number | undefined
  readonly ordinal: boolean
  readonly context: string | undefined
}

/** One language's texts in one namespace of an i18next instance. */
export interface TextSource {
  readonly language: string
  /** The text at a full key, as it is written. `namespace` is another than the source's own. */
  read(key: string, form?: TextForm, namespace?: string): string | readonly unknown[] | undefined
  parse(text: string): Template
}

/** Made on import, because `init` resets the logger that all instances share, the app's too. A clone does not. */
export const plainI18next: i18n = createInstance()
plainI18next.init({ initAsync: false, resources: {}, keySeparator: false, ignoreJSONStructure: false })

/** The default namespace of an instance, where the language is called `code`. */
export function instanceSource(i18next: i18n, language: string, code = language): TextSource {
  const keySeparator = i18next.options.keySeparator === false ? false : '.'

  function resolve(key: string, options: TOptions): ReturnType<TextSource['read']> {
    if (!i18next.exists(key, options)) return undefined
    const found: unknown = i18next.t(key, { ...options, skipInterpolation: true, returnObjects: true })
    if (Array.isArray(found)) return found
    return typeof found === 'object' ? undefined : String(found)
  }

  return {
    language,
    parse: templateParser(i18next),
    read(key, form, namespace) {
      const ns = namespace ?? defaultNamespace(i18next)
      const where = { lng: code, lngs: [code], ns, keySeparator, nsSeparator: false, returnDetails: false }
      const found = resolve(key, { ...where, ...form } as TOptions)
      if (found !== undefined || form?.count === undefined) return found
      // Files from Rails often have only `one` and `other`, whatever forms their language has.
      const others = [form.context && `_${form.context}`, ''].flatMap((context) =>
        context === undefined ? [] : [...(form.ordinal ? [`${context}_ordinal`] : []), context],
      )
      return others
        .map((suffix) => resolve(`${key}${suffix}_other`, where as TOptions))
        .find((text) => text !== undefined)
    },
  }
}

/** Texts that the app or the package brings, in an instance of their own. */
export function storedSource(language: string, texts: FlatTexts): TextSource {
  const i18next = plainI18next.cloneInstance({ forkResourceStore: true })
  i18next.addResourceBundle(language, defaultNamespace(i18next), Object.fromEntries(texts))
  return instanceSource(i18next, language)
}

export function defaultNamespace({ options }: i18n): string {
  return [options.defaultNS || []].flat()[0] ?? 'translation'
}
