import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { i18n } from 'i18next'
import { type Catalog, createCatalog } from '../../views-runtime/languages/catalog.js'
import type { TextTree } from '../../views-runtime/languages/text-source.js'
import { defaultNamespace } from '../../views-runtime/languages/text-source.js'
import { filesBelow, optionFolder, shown } from './app-files.js'
import { InvalidLocaleFileError } from './errors.js'
import type { Config } from './load-modules.js'
import { type LocaleDocument, type LocaleWarning, readLocaleFile } from './read-locale-file.js'

/**
 * Has the app's own instance load every language that it names, because a view cannot wait for a backend.
 * Gives a warning for each that it has no texts in.
 */
async function loadI18next(i18next: i18n, defaultLocale: string | undefined): Promise<string[]> {
  if (!i18next.isInitialized) await new Promise((resolve) => i18next.on('initialized', resolve))
  const { supportedLngs, preload } = i18next.options
  const named = new Set([...(supportedLngs || []), ...(preload || [])])
  named.delete('cimode')
  await i18next.loadLanguages([...named, ...(defaultLocale ? [defaultLocale] : [])])

  const namespace = defaultNamespace(i18next)
  const hasTexts = (code: string): boolean =>
    [code, code.replace(/[-_].*/, '')].some((each) => i18next.hasResourceBundle(each, namespace))
  return [...named]
    .filter((code) => !hasTexts(code))
    .map(
      (code) => `i18next could not load the namespace "${namespace}" in ${code}, so ${code} is not offered.`,
    )
}

export interface Locales {
  readonly catalog: Catalog
  /** What the texts were read from. None where the option holds them. */
  readonly documents: readonly LocaleDocument[]
  readonly warnings: readonly (LocaleWarning | string)[]
}

export async function loadLocales(config: Config): Promise<Locales> {
  const { locales, i18next, defaultLocale } = config.options
  const given = typeof locales === 'object' && !(locales instanceof URL) ? locales : undefined
  const files = given ? [] : localeFiles(config).map(([path, file]) => readLocaleFile(file, path))
  // A file in i18next's layout is for the backend of the app's instance, which knows its namespace.
  const documents = files.flatMap((each) => each.documents).filter(({ isHeaded }) => isHeaded || !i18next)
  const texts = Object.create(null)
  for (const document of documents) merge(texts, { [document.language]: document.texts }, [], document)

  const unloaded = i18next ? await loadI18next(i18next, defaultLocale) : []
  return {
    catalog: await createCatalog(given ?? texts, { defaultLocale, i18next }),
    documents,
    warnings: [...files.flatMap((each) => each.warnings), ...unloaded],
  }
}

/** A warning as a line of the log. */
export function showLocaleWarning(warning: Locales['warnings'][number]): string {
  return typeof warning === 'string' ? warning : `${shown(warning.file)}:${warning.line}: ${warning.message}`
}

function localeFiles({ options: { locales }, folders }: Config): [path: string, file: string][] {
  const folder =
    locales && (typeof locales === 'string' || locales instanceof URL)
      ? optionFolder('locales', locales, folders.source)
      : [folders.code, folders.source].map((root) => join(root, 'config/locales')).find(existsSync)
  return (folder ? filesBelow(folder) : []).filter(([path]) => /\.(?:ya?ml|json)$/i.test(path))
}

function isTree(value: unknown): value is TextTree {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function merge(
  into: Record<string, TextTree[string]>,
  from: TextTree,
  path: readonly string[],
  document: LocaleDocument,
): void {
  for (const [key, value] of Object.entries(from)) {
    const earlier = into[key]
    if (value === null || value === earlier) continue
    if (isTree(value) && isTree(earlier ?? value)) {
      into[key] = earlier ?? Object.create(null)
      merge(into[key] as typeof into, value, [...path, key], document)
    } else if (earlier === undefined || (Array.isArray(earlier) && Array.isArray(value))) {
      into[key] = value
    } else {
      const reason = `${[...path, key].join('.')} has another value in an earlier locale file. Remove one of the two.`
      throw new InvalidLocaleFileError(shown(document.file), document.lineOf([...path, key].slice(1)), reason)
    }
  }
}
