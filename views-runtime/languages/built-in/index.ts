import { languageMatcher } from '../language-tags.js'
import type { TextTree } from '../text-source.js'
import de from './de.js'
import en from './en.js'

export type BuiltInTexts = TextTree & { readonly resources: Readonly<Record<string, string>> }

/** Each is imported only for an app that has the language. The paths are literals, so that bundlers follow them. */
const importers: Readonly<Record<string, () => Promise<{ default: BuiltInTexts }>>> = {
  ar: () => import('./ar.js'),
  es: () => import('./es.js'),
  fr: () => import('./fr.js'),
  it: () => import('./it.js'),
  ja: () => import('./ja.js'),
  ko: () => import('./ko.js'),
  nl: () => import('./nl.js'),
  pl: () => import('./pl.js'),
  pt: () => import('./pt.js'),
  ru: () => import('./ru.js'),
  tr: () => import('./tr.js'),
  uk: () => import('./uk.js'),
  'zh-Hans': () => import('./zh-hans.js'),
  'zh-Hant': () => import('./zh-hant.js'),
}

const loaded = new Map<string, BuiltInTexts>(Object.entries({ en, de }))

/** The languages that any app can be asked for, whatever texts it has. */
export const standardLanguages: readonly string[] = [...loaded.keys()]

/** The built-in language that serves a tag: `zh-Hant` for `zh-TW`. */
export const builtInLanguage = languageMatcher([...standardLanguages, ...Object.keys(importers)])

export async function loadBuiltInTexts(tag: string): Promise<void> {
  const language = builtInLanguage(tag) ?? 'en'
  const imported = loaded.has(language) ? undefined : await importers[language]?.()
  if (imported) loaded.set(language, imported.default)
}

/** The package's texts for a tag. They are English where it has no others, or has not loaded them. */
export function builtInTexts(tag: string): { readonly language: string; readonly texts: BuiltInTexts } {
  const language = builtInLanguage(tag) ?? 'en'
  const texts = loaded.get(language)
  return texts ? { language, texts } : { language: 'en', texts: en }
}
