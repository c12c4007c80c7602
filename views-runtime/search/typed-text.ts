// What people type or paste into a search box, and which differences between two strings a search overlooks.

/** The combining accents, then the characters that take no room, such as the soft hyphen and the zero-width space. */
export const ignoredRanges: readonly (readonly [first: number, last: number])[] = [
  [0x300, 0x36f],
  [0xad, 0xad],
  [0x200b, 0x200f],
  [0x202a, 0x202e],
  [0x2060, 0x2069],
  [0xfeff, 0xfeff],
]

function isIgnored(character: string): boolean {
  const code = character.codePointAt(0) as number
  return ignoredRanges.some(([first, last]) => code >= first && code <= last)
}

/** The characters that Unicode does not take apart into a plain one and an accent, by what people type for them. */
const typedFor: Readonly<Record<string, string>> = {
  d: 'đð',
  h: 'ħ',
  i: 'ı',
  l: 'łŀ',
  o: 'ø',
  t: 'ŧ',
  σ: 'ς',
  ae: 'æ',
  oe: 'œ',
  ss: 'ß',
  th: 'þ',
  "'": '‘’‚‛ʻʼ´′',
  '"': '“”„‟″',
  '-': '‐‑‒–—―−',
  ' ': '\u00a0\u2007\u2009\u202f',
}

const plainForms = new Map(
  Object.entries(typedFor).flatMap(([plain, others]) => Array.from(others, (other) => [other, plain])),
)

function foldCharacter(character: string): string {
  const lower = character.toLowerCase()
  const parts = [...lower.normalize('NFD')]
  const kept = parts.some(isIgnored) ? parts.filter((part) => !isIgnored(part)) : [...lower]
  return kept.map((part) => plainForms.get(part) ?? part).join('')
}

/** In lower case, without accents, and with plain quotes, dashes and spaces: `O’Néil` is `o'neil`, and `ß` is `ss`. */
export function foldText(text: string): string {
  return Array.from(text, foldCharacter).join('')
}

/** Each term is one test for each searched column, so these limits bound the size of a query. */
const maxTerms = 12
const maxTermLength = 200
const maxTextLength = 2000

/** Not the joiners, which are part of the spelling in Persian and in emoji. */
const invisible = /(?!\u200c|\u200d)\p{Cf}/gu
const mailbox = /^([^<>]*)<(?:mailto:)?([^\s<>@]+@[^\s<>@]+)>\p{P}*$/u
/** A phrase in quotes, or a word. A comma ends a word unless a digit follows it. */
const phraseOrWord = /["“”„«»「]([^"“”„«»」]+)["“”«»」]|(?:[^\s,;]|,(?=\d))+/gu
const leadingPunctuation = /^(?:mailto:|[\p{Ps}\p{Pi}\p{Pf}<"'¿¡…])+/u
const trailingPunctuation = /[\p{Pe}\p{Pi}\p{Pf}>"'.:!?…。、]+$/u

function termsIn(text: string): string[] {
  const terms = Array.from(text.matchAll(phraseOrWord), ([word, phrase]) => {
    const bare = word.replace(leadingPunctuation, '').replace(trailingPunctuation, '')
    return phrase?.trim() ?? (/^\p{Pd}+$/u.test(bare) ? '' : bare)
  }).filter((term) => foldText(term) !== '')
  // Where nothing but punctuation was typed, that is what is sought.
  const sought = terms.length > 0 || foldText(text) === '' ? terms : [text]
  return [...new Set(sought)].slice(0, maxTerms).map((term) => [...term].slice(0, maxTermLength).join(''))
}

/**
 * The ways to read a typed text. A record is found where it has all the terms of one of them. Blank text has none.
 *
 * @example
 * readingsOf('"New York" loft.') // [['New York', 'loft']]
 * readingsOf('Ann Lee <ann@example.com>') // [['Ann', 'Lee'], ['ann@example.com']]
 */
export function readingsOf(typed: string): string[][] {
  const text = typed.trim().slice(0, maxTextLength).replace(invisible, '').replace(/\s+/g, ' ').trim()
  const [, name, address] = mailbox.exec(text) ?? []
  const readings = address
    ? [termsIn(name?.replaceAll('"', '').trim() ?? ''), termsIn(address)]
    : [termsIn(text)]
  return readings.filter((terms) => terms.length > 0)
}
