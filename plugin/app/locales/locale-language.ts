import { languageTag } from '../../../views-runtime/languages/language-tags.js'

let names: Intl.DisplayNames | undefined

/** The tag of a language that exists. `nav`, `app` and `ui` only have the shape of one. */
export function knownLanguage(written: string): string | undefined {
  const tag = languageTag(written)
  const base = tag?.split('-')[0]
  if (base === undefined) return undefined
  names ??= new Intl.DisplayNames('en', { type: 'language', fallback: 'none' })
  // `nav` is a code for Navajo, but nobody writes the long code of a language that has a short one.
  const isLongCode = base.length === 3 && new Intl.Locale(base).language !== base
  return !isLongCode && names.of(base) !== undefined ? tag : undefined
}

/** The language that a path below the locales folder names: `fr/translation.json`, `fr.json`, `admin.fr.yml`. */
export function languageOfPath(path: string): string | undefined {
  const tags = path
    .split(/[\\/.]/)
    .slice(0, -1)
    .flatMap((name) => knownLanguage(name) ?? [])
  // Many short words are the code of some language, as in `sms/fr.json`.
  return tags.find((tag) => /^..\b/.test(tag)) ?? tags[0]
}
