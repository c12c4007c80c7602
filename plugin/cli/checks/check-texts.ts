import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Place } from '../../../views-runtime/core/place.js'
import { builtInEnglish, type Catalog } from '../../../views-runtime/languages/catalog.js'
import { textKeys } from '../../../views-runtime/languages/language.js'
import { baseLanguage, fallbacks } from '../../../views-runtime/languages/language-tags.js'
import { anyTextName, readFilterName } from '../../../views-runtime/search/search.js'
import type { App } from '../../app/load-app.js'
import { type OwnText, ownTexts, withoutPluralForm } from '../project/open-app.js'
import { errorAt, type Finding, warningAt } from '../terminal/output.js'
import { fieldProblem, ownNames } from '../tracing/field-names.js'
import { findText, misplaced, untranslated } from '../tracing/find-text.js'
import { textDestination } from '../tracing/resolve-use.js'
import type { Trace } from '../tracing/trace-app.js'

/** Links, menus, forms, default views and error pages look such texts up by themselves. */
const conventional =
  /^(?:label|hint|placeholder|choice|error|status|group|menu|name|tab|bulk_action|flash_bulk)_/

const builtInNames = new Set([...builtInEnglish.keys()].map(nameOf))

/** Checks the app's translations. `checkPatterns` reports the errors in those that a pattern names. */
export function checkTexts(app: App, { outcomes, places, sources }: Trace): Finding[] {
  const { texts, routes } = app.site
  const reached = [...outcomes].flatMap(([use, own]) =>
    own.flatMap(({ destinations }) => destinations.map((destination) => ({ use, destination }))),
  )
  const used = new Set(reached.map(({ destination }) => destination))
  const checked = new Set(
    reached
      .filter(({ use }) => typeof use.pattern === 'string' && sources.has(use.file))
      .map(({ destination }) => destination),
  )
  const withContext = reached
    .filter(({ use }) => use.hasValues && /\bcontext\b/.test(use.code))
    .map(({ destination }) => `${destination}_`)
  const nested = nestedKeys(texts)
  const written = [...app.views.files.values()].map((file) => readFileSync(file, 'utf8')).join()
  const actions = places.flatMap((place) => [...place.actions.keys()])
  const labels = new Set([
    ...routes.map(({ action }) => `button_${action}`),
    ...['button', 'title', 'confirm', 'flash'].flatMap((kind) => actions.map((name) => `${kind}_${name}`)),
  ])
  const placesByFolder = new Map<string, typeof places>()
  for (const place of places) {
    for (const path of place.chain)
      placesByFolder.set(path.join('.'), [...(placesByFolder.get(path.join('.')) ?? []), place])
  }

  const unwritten = unwrittenFinder(texts)

  function check(text: OwnText): Finding[] {
    const key = withoutPluralForm(text.key)
    const destinations = [key, text.key].map(textDestination)
    const name = nameOf(key)
    const seenFrom = placesByFolder.get(key.slice(0, key.lastIndexOf('.'))) ?? []
    const isDefault = text.language === texts.defaultLanguage.tag
    const lacking = new Set(
      isDefault ? seenFrom.flatMap((place) => findText(texts, place, name, true).lacking) : [],
    )
    const others = isDefault ? unwritten(text.key, seenFrom).filter((tag) => !lacking.has(tag)) : []
    const warnings = others.length > 0 ? [warningAt(text, untranslated(key, others))] : []
    if (destinations.some((each) => checked.has(each))) return warnings

    const isImplied =
      seenFrom.length > 0 && (conventional.test(name) || builtInNames.has(name) || labels.has(name))
    const isUsed =
      destinations.some((each) => used.has(each) || withContext.some((start) => each.startsWith(start))) ||
      nested.some((pattern) => pattern.test(key))
    if (!isImplied && !isUsed) {
      if (name === key) return [warningAt(text, misplaced(name, '<resource>'))]
      return [warningAt(text, `No literal pattern leads to the text ${key}.`)]
    }
    const stray = !isUsed && strayLabel(app, key, written)
    if (stray) return [warningAt(text, stray)]
    return lacking.size > 0 ? [errorAt(text, untranslated(key, [...lacking])), ...warnings] : warnings
  }

  const distinct = new Map(
    ownTexts(app)
      .reverse()
      .map((text) => [`${text.language}.${withoutPluralForm(text.key)}`, text]),
  )
  return [...[...distinct.values()].flatMap(check), ...checkLanguages(app)]
}

/**
 * Returns a function that names the languages in which the app has not written a text of its default language, neither
 * under its key nor under a more specific one. A general or built-in text may stand in there, and say something else.
 */
function unwrittenFinder({
  own,
  defaultLanguage,
}: Catalog): (key: string, places: readonly Place[]) => string[] {
  const keysIn = (tag: string): Set<string> =>
    new Set(fallbacks(tag).flatMap((each) => [...(own.get(each)?.keys() ?? [])].map(withoutPluralForm)))
  const defaults = keysIn(defaultLanguage.tag)
  const others = [...own.keys()]
    .filter((tag) => baseLanguage(tag) !== baseLanguage(defaultLanguage.tag))
    .map((tag) => ({ tag, keys: keysIn(tag) }))
  return (written, places) => {
    if (own.get(defaultLanguage.tag)?.get(written) === builtInEnglish.get(written)) return []
    const key = withoutPluralForm(written)
    const before = places.map((place) => {
      const keys = textKeys(place, nameOf(key))
      return keys.slice(0, keys.indexOf(key))
    })
    const shown = places.length === 0 ? [[]] : before.filter((each) => !each.some((one) => defaults.has(one)))
    return others
      .filter(({ keys }) => !keys.has(key) && shown.some((each) => !each.some((one) => keys.has(one))))
      .map(({ tag }) => tag)
  }
}

/** Why a text `label_<name>` of a model's resource labels nothing. A view may have a field of its own, for one form. */
function strayLabel(app: App, key: string, views: string): string | undefined {
  const [, resource = '', name = ''] = /^([^.]+)\.(?:[^.]+\.)?label_(.+)$/.exec(key) ?? []
  const model = app.site.models.get(resource)
  if (!model || [`"${name}"`, `'${name}'`, `${name}:`].some((each) => views.includes(each))) return undefined
  if (name === anyTextName || readFilterName(name, [...model.searchable.keys(), ...ownNames(model)]))
    return undefined
  const paths = [...(model.associations?.keys() ?? [])].flatMap((each) =>
    name.startsWith(`${each}_`) ? `${each}.${name.slice(each.length + 1)}` : [],
  )
  const problem = paths.some((path) => !fieldProblem(app, model, path))
    ? undefined
    : fieldProblem(app, model, name)
  return problem && `The text ${key} labels nothing. ${problem}`
}

/** Matches the keys that some `$t(...)` may lead to. */
function nestedKeys({ own }: Catalog): RegExp[] {
  const written = [...own.values()].flatMap((texts) => [...texts.values()]).join('\n')
  return [...written.matchAll(/\$t\(\s*([\w.-]+)(\{\{)?/g)].map(
    ([, key = '', isOpen]) => new RegExp(`(?:^|\\.)${key.replaceAll('.', '\\.')}${isOpen ? '' : '(?:_|$)'}`),
  )
}

/** What the boot warns of, and the built-in texts that a language would show in another. */
function checkLanguages({ site: { texts }, locales, folders }: App): Finding[] {
  const anywhere = { file: join(folders.source, 'config/locales'), line: 1 }
  const builtInKeys = [...new Set([...builtInEnglish.keys()].map(withoutPluralForm))]
  const untranslatedBuiltIns = [...new Set([texts.defaultLanguage.tag, ...texts.own.keys()])].flatMap(
    (tag) => {
      const lacking = builtInKeys.filter(
        (key) => baseLanguage(texts.language(tag).locate([key], true)?.language ?? '') !== baseLanguage(tag),
      )
      if (lacking.length === 0) return []
      const document = locales.documents.find(({ language }) => language === tag)
      const location = document ? { file: document.file, line: document.lineOf([]) } : anywhere
      return warningAt(
        location,
        `Built-in texts are missing in ${tag}. Add these under ${tag}: ${lacking.join(', ')}.`,
      )
    },
  )
  const warnings = locales.warnings.map((each) =>
    typeof each === 'string' ? warningAt(anywhere, each) : warningAt(each, each.message),
  )
  return [...warnings, ...untranslatedBuiltIns]
}

function nameOf(key: string): string {
  return withoutPluralForm(key.slice(key.lastIndexOf('.') + 1))
}
