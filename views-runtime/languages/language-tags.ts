const wellFormed = /^[a-z]{2,3}(?:-[A-Z][a-z]{3})?(?:-(?:[A-Z]{2}|\d{3}))?(?:-[a-z\d]{5,8})?$/

/** Codes that browsers and locale files use for one and the same written language. */
const synonyms = new Map(Object.entries({ nb: 'no', iw: 'he', in: 'id', ji: 'yi', tl: 'fil', mo: 'ro' }))

/** `pt_BR` and `pt-br` become `pt-BR`, and `zh-YUE` becomes `yue`. Undefined for what is no language tag. */
export function languageTag(written: string): string | undefined {
  const tag = written
    .toLowerCase()
    .replaceAll('_', '-')
    .replace(/^zh-(?=[a-z]{3}\b)/, '')
    .replace(/-[a-z]{2}\b/, (region) => region.toUpperCase())
    .replace(/-[a-z](?=[a-z]{3}\b)/, (script) => script.toUpperCase())
  return wellFormed.test(tag) ? tag : undefined
}

/** `de` for `de-CH`, and `no` for `nb-NO`. */
export function baseLanguage(tag: string): string {
  const base = (tag.split(/[-_]/, 1)[0] as string).toLowerCase()
  return synonyms.get(base) ?? base
}

/** Where a language takes texts from: `zh-TW`, then `zh-Hant`, then `zh`. */
export function fallbacks(tag: string): string[] {
  const parts = tag.split('-')
  const [base = tag, ...narrower] = parts.map((_, index) => parts.slice(0, index + 1).join('-'))
  return [...new Set([tag, ...narrower.reverse(), `${base}-${likely(tag)?.script}`, base])]
}

/** Gives a function that finds, among `tags`, the one that serves a reader of any tag best. */
export function languageMatcher(tags: Iterable<string>): (wanted: string) => string | undefined {
  const byBase = new Map<string, string[]>()
  for (const tag of tags) byBase.set(baseLanguage(tag), [...(byBase.get(baseLanguage(tag)) ?? []), tag])

  return (wanted) => {
    const base = baseLanguage(wanted)
    const kin = byBase.get(base) ?? (base === 'nn' ? byBase.get('no') : undefined) ?? []
    if (kin.length < 2) return kin[0]
    const spelled = wanted.toLowerCase().replaceAll('_', '-')
    const exact = kin.find((tag) => tag.toLowerCase() === spelled)
    if (exact) return exact
    const scores = kin.map((tag) => closeness(tag, spelled))
    return kin[scores.indexOf(Math.max(...scores))]
  }
}

/** The script counts most. Then `de` serves `de-AT` better than `de-CH` does, and then the region decides. */
function closeness(tag: string, wanted: string): number {
  const [offered, asked] = [likely(tag), likely(wanted)]
  const covers = wanted.startsWith(`${tag.toLowerCase()}-`)
  return (
    (offered?.script === asked?.script ? 100 : 0) +
    (covers ? tag.length : 0) +
    (offered?.region === asked?.region ? 1 : 0)
  )
}

function likely(tag: string): Intl.Locale | undefined {
  try {
    return new Intl.Locale(tag).maximize()
  } catch {
    return undefined
  }
}
