import type { Catalog } from '../../views-runtime/languages/catalog.js'
import { fallbacks } from '../../views-runtime/languages/language-tags.js'
import type { Languages } from '../../views-runtime/records/translations.js'

const known = new WeakMap<Catalog, Map<string, Languages>>()

/** Records are written in the languages that the app has texts in, and fall back as those do. */
export function contentLanguages(texts: Catalog, tag: string): Languages {
  const byTag = known.get(texts) ?? new Map<string, Languages>()
  const first = texts.defaultLanguage.tag
  if (!byTag.has(tag)) {
    const [other] = byTag.values()
    const all = other?.all ?? [first, ...[...texts.own.keys()].filter((each) => each !== first)]
    const wanted = [...new Set([...fallbacks(tag), first])].filter((each) => all.includes(each))
    known.set(texts, byTag.set(tag, { all, wanted: wanted as [string] }))
  }
  return byTag.get(tag) as Languages
}
