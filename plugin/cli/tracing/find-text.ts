import { type Place, placeName } from '../../../views-runtime/core/place.js'
import type { Catalog } from '../../../views-runtime/languages/catalog.js'
import { textKeys } from '../../../views-runtime/languages/language.js'
import { baseLanguage } from '../../../views-runtime/languages/language-tags.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { withoutPluralForm } from '../project/open-app.js'

interface FoundText {
  /** The keys that the app's languages find it under. */
  readonly keys: readonly string[]
  /** The languages that lack it, and would fall back to another or show nothing. */
  readonly lacking: readonly string[]
}

/** Looks a text up in every language of the app. */
export function findText(catalog: Catalog, place: Place, name: string, isCounted: boolean): FoundText {
  const keys = new Set<string>()
  const lacking: string[] = []
  for (const tag of new Set([catalog.defaultLanguage.tag, ...catalog.own.keys()])) {
    const origin = catalog.language(tag).locate(textKeys(place, name), isCounted)
    if (origin) keys.add(origin.key)
    if (!origin || baseLanguage(origin.language) !== baseLanguage(tag)) lacking.push(tag)
  }
  return { keys: [...keys], lacking }
}

/** What is wrong with a text that a pattern asks for, if anything. */
export function textProblem(
  catalog: Catalog,
  place: Place,
  name: string,
  found: FoundText,
): string | undefined {
  const [key] = found.keys
  if (key !== undefined && catalog.defaultLanguage.locate([key], false)?.isList)
    return `${key} is a list, not a text.`
  if (key !== undefined) return found.lacking.length > 0 ? untranslated(key, found.lacking) : undefined
  if (findText(catalog, place, name, true).keys.length > 0) {
    return `The text "${name}" has only plural forms. Pass it the value count.`
  }
  if (catalog.defaultLanguage.locate([name], true)) return misplaced(name, place.resource)
  const advice = didYouMean(name, textNamesAt(catalog, place))
  return `There is no text "${name}" for ${placeName(place)}. Add ${place.resource}.${name} to config/locales.${advice}`
}

export function misplaced(name: string, resource: string): string {
  return `The text "${name}" stands directly under its language, where no lookup goes. Move it to ${resource}.${name}, or to resources.${name} for every resource.`
}

export function untranslated(key: string, languages: readonly string[]): string {
  const keys = languages.map((language) => `${language}.${key}`)
  return `The text ${key} is missing in ${languages.join(' and ')}. Add ${keys.join(' and ')} to config/locales.`
}

const namesByFolder = new WeakMap<Catalog, Map<string, Set<string>>>()

/** The names of the app's own texts that a place can see. */
export function textNamesAt(catalog: Catalog, place: Place): string[] {
  const folders = namesByFolder.get(catalog) ?? groupNames(catalog)
  namesByFolder.set(catalog, folders)
  return place.chain.flatMap((path) => [...(folders.get(path.join('.')) ?? [])])
}

function groupNames({ own }: Catalog): Map<string, Set<string>> {
  const folders = new Map<string, Set<string>>()
  for (const key of [...own.values()].flatMap((texts) => [...texts.keys()])) {
    const dot = key.lastIndexOf('.')
    if (dot < 0) continue
    const [folder, name] = [key.slice(0, dot), key.slice(dot + 1)]
    folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(name).add(withoutPluralForm(name)))
  }
  return folders
}
