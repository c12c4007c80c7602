import { languageTag } from '../../views-runtime/languages/language-tags.js'
import { currentLanguages, unnamed } from '../stores/languages.js'

export type Texts = Record<string, string | null>

function parsed(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function isTexts(value: unknown): value is Texts {
  const entries = typeof value === 'object' && value !== null ? Object.entries(value) : []
  return (
    entries.length > 0 &&
    entries.every(
      ([tag, text]) => languageTag(tag) !== undefined && (text === null || typeof text === 'string'),
    )
  )
}

/** What a translated field's column holds. Anything but texts by language is a text in the default one. */
export function textsIn(stored: unknown): Texts {
  if (stored === null || stored === undefined) return {}
  const value = typeof stored === 'string' && stored.startsWith('{') ? parsed(stored) : stored
  if (isTexts(value)) return { ...value }
  if (typeof stored === 'object' && Object.keys(stored).length === 0) return {}
  return { [currentLanguages().all[0]]: typeof stored === 'object' ? JSON.stringify(stored) : String(stored) }
}

/** The first text that is not blank, or else the default language's as it is. */
export function shownText(texts: Texts): string | null {
  const { all, wanted } = currentLanguages()
  const tags = all[0] === unnamed ? [unnamed, 'en', ...Object.keys(texts)] : wanted
  return tags.map((tag) => texts[tag]).find((text) => /[^ \t\r\n]/.test(text ?? '')) ?? texts[all[0]] ?? null
}

/** The column's value after some edits. A text that is emptied goes, and those of other languages stay. */
export function withTexts(stored: unknown, edits: Texts): unknown {
  const before = textsIn(stored)
  if (Object.entries(edits).every(([tag, text]) => text === (before[tag] ?? null))) return stored
  const entries = Object.entries({ ...before, ...edits }).filter(([, text]) => text !== null)
  const [only] = entries
  if (only?.[0] === unnamed && entries.length === 1 && !only[1]?.startsWith('{')) return only[1]
  const named = entries.map(([tag, text]) => [tag === unnamed ? 'en' : tag, text])
  return named.length > 0 ? Object.fromEntries(named) : null
}
