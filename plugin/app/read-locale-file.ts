import { readFileSync } from 'node:fs'
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js'
import { type Document, isMap, isScalar, isSeq, LineCounter, type Node, parseAllDocuments, visit } from 'yaml'
import { languageTag } from '../../views-runtime/languages/language-tags.js'
import type { TextTree } from '../../views-runtime/languages/text-source.js'
import { shown } from './app-files.js'
import { InvalidLocaleFileError } from './errors.js'

/** One language's part of a locale file. */
export interface LocaleDocument {
  readonly file: string
  readonly language: string
  /** Whether the file begins with the language. If not, its folder or its name gave it. */
  readonly isHeaded: boolean
  readonly texts: TextTree | null
  /** The line of the key at a path such as `['users', 'title']`, or of the nearest key above it. */
  lineOf(path: readonly string[]): number
}

/** Something in a locale file that can be read, but is probably not meant. */
export interface LocaleWarning {
  readonly file: string
  readonly line: number
  readonly message: string
}

type Refuse = (offset: number | undefined, reason: string) => never
type Warn = (offset: number | undefined, message: string) => void

const shapeAdvice =
  'A locale file begins with its language, such as "en:" or "de-CH:", and has its resources indented below that. ' +
  'Or its folder or its name is the language, as in de/books.yml.'
const quoteAdvice = 'Put a text in quotes when it begins with {{, %{ or another sign, or holds ": ".'

/** Leftovers from pasting a file, each with a clearer message than the YAML parser's. */
const strayMarks: readonly [RegExp, string][] = [
  [/^```/, 'This is a Markdown fence. Remove it.'],
  [/^\s*\/[/*]/, 'A comment begins with #.'],
  [/^ *\u00a0|:\u00a0/, 'This line has a no-break space where it needs a plain one.'],
]

/** Parses a YAML or JSON locale file. `path` is relative to the locales folder. */
export function readLocaleFile(
  file: string,
  path: string,
): { documents: LocaleDocument[]; warnings: LocaleWarning[] } {
  const lineCounter = new LineCounter()
  const refuse: Refuse = (offset = 0, reason) => {
    throw new InvalidLocaleFileError(shown(file), lineCounter.linePos(offset).line, reason)
  }
  const warnings: LocaleWarning[] = []
  const warn: Warn = (offset = 0, message) => {
    warnings.push({ file, line: lineCounter.linePos(offset).line, message })
  }

  const source = readSource(file)
  const documents = parse(source, lineCounter).flatMap((document, index): LocaleDocument[] => {
    const [problem] = [...document.errors, ...document.warnings]
    if (problem) {
      const isAboutLayout = problem.code.includes('INDENT')
      const line = source.split('\n')[lineCounter.linePos(problem.pos[0]).line - 1] ?? ''
      const cause = strayMarks.find(([mark]) => mark.test(line))?.[1]
      refuse(problem.pos[0], cause ?? `${problem.message}.${isAboutLayout ? '' : ` ${quoteAdvice}`}`)
    }
    const implied = impliedLanguage(document, path)
    if (implied === undefined) checkLanguages(document, path, refuse, warn)
    keepTexts(document, /\.json$/i.test(file), refuse)
    warnOfRepeats(document.contents, [], warn)

    const tree = textsOf(document, refuse)
    const lineOf = lineFinder(source, index)
    if (implied) return [{ file, language: implied, isHeaded: false, texts: tree, lineOf }]
    return Object.entries(tree).map(([heading, texts]) => ({
      file,
      language: languageTag(heading) as string,
      isHeaded: true,
      texts: texts as TextTree | null,
      lineOf: (keys) => lineOf([heading, ...keys]),
    }))
  })
  return { documents, warnings }
}

/** The file's content, with `\n` for line ends. It is read as UTF-8, unless a byte-order mark says UTF-16. */
function readSource(file: string): string {
  const source = legacyHookDecode(readFileSync(file)).replace(/\r\n?/g, '\n')
  // Bytes that are not UTF-8 become U+FFFD, and UTF-16 without a mark is full of NULs.
  const fault = source.search(/[\0\uFFFD]/)
  if (fault === -1) return source
  throw new InvalidLocaleFileError(
    shown(file),
    source.slice(0, fault).split('\n').length,
    'Its encoding is neither UTF-8, nor UTF-16 with a byte-order mark, or an earlier conversion has left the character U+FFFD. Save it as UTF-8.',
  )
}

function parse(source: string, lineCounter: LineCounter): Document[] {
  return parseAllDocuments(source, { lineCounter, merge: true, uniqueKeys: false, prettyErrors: false })
}

/** Parses the file again when a line is first asked for, so that a server keeps no syntax trees. */
function lineFinder(source: string, index: number): LocaleDocument['lineOf'] {
  const lineCounter = new LineCounter()
  let document: Document | undefined
  return (path) => {
    document ??= parse(source, lineCounter)[index] as Document
    return lineCounter.linePos(offsetOf(document, path) ?? 0).line
  }
}

/** The language of the file's path, unless the document begins with languages of its own. */
function impliedLanguage({ contents }: Document, path: string): string | undefined {
  if (!isMap<Node, Node>(contents)) return undefined
  const headings = contents.items.map(({ key, value }) =>
    isScalar(value) && value.value !== null ? undefined : knownLanguage(String(key)),
  )
  if (headings.every((tag) => tag !== undefined)) return undefined
  const language = languageOfPath(path)
  return headings.includes(language) && language !== undefined ? undefined : language
}

function checkLanguages({ contents }: Document, path: string, refuse: Refuse, warn: Warn): void {
  if (contents === null || (isScalar(contents) && contents.value === null)) return
  if (!isMap<Node, Node>(contents)) refuse(contents.range?.[0], shapeAdvice)
  for (const { key, value } of contents.items) {
    const [heading, offset] = [String(key), key?.range?.[0]]
    const isKnown = knownLanguage(heading) !== undefined
    if (!isKnown && languageTag(heading) !== heading) {
      refuse(offset, `"${heading}" is not a language tag. ${shapeAdvice}`)
    }
    if (isSeq(value) || (isScalar(value) && value.value !== null)) refuse(offset, shapeAdvice)
    if (
      !isKnown &&
      !path
        .split(/[\\/.]/)
        .slice(0, -1)
        .includes(heading)
    ) {
      warn(offset, `"${heading}" is taken for a language, but names no known one. ${shapeAdvice}`)
    }
  }
}

function warnOfRepeats(node: unknown, path: readonly string[], warn: Warn): void {
  if (!isMap<Node, Node>(node)) return
  const seen = new Set<string>()
  for (const { key, value } of node.items) {
    if (!isScalar(key) || typeof key.value !== 'string') continue
    const keys = [...path, key.value]
    if (seen.has(key.value)) warn(key.range?.[0], `${keys.join('.')} is written twice. The last one counts.`)
    seen.add(key.value)
    warnOfRepeats(value, keys, warn)
  }
}

/** Keeps `1.50` and `True` as they are written, reads Rails' `:other_key` as `$t(other_key)`, and refuses what cannot be a text. */
function keepTexts(document: Document, isJson: boolean, refuse: Refuse): void {
  visit(document, {
    Scalar(position, node, ancestors) {
      const isBlank =
        node.value === null && position !== 'key' && (isJson || node.source === '' || node.source === '~')
      if (!isBlank && typeof node.value !== 'symbol') node.value = node.source
      const isSymbol =
        position === 'value' && node.type === 'PLAIN' && /^:[a-z_][\w.]+$/.test(node.source ?? '')
      if (isSymbol && !ancestors.some(isSeq)) node.value = `$t(${node.source?.slice(1)})`
    },
    Pair(_, { key }) {
      if (!isScalar(key)) refuse((key as Node | null)?.range?.[0], `This reads as a map. ${quoteAdvice}`)
    },
    Alias(_, node) {
      if (!node.resolve(document))
        refuse(node.range?.[0], `No anchor &${node.source} comes before this. ${quoteAdvice}`)
    },
  })
}

function textsOf(document: Document, refuse: Refuse): TextTree {
  try {
    const texts = document.toJS({ maxAliasCount: -1 }) ?? {}
    // Fails for an alias inside its own anchor, which would otherwise be walked for ever.
    JSON.stringify(texts)
    return texts
  } catch (error) {
    return refuse(
      document.range?.[0],
      `An alias or a merge key cannot be resolved: ${(error as Error).message}`,
    )
  }
}

function offsetOf(document: Document, path: readonly string[]): number | undefined {
  let offset: number | undefined
  let node: unknown = document.contents
  for (const name of path) {
    const pair = isMap<Node, Node>(node)
      ? node.items.findLast(({ key }) => isScalar(key) && key.source === name)
      : undefined
    if (!pair) break
    offset = pair.key.range?.[0]
    node = pair.value
  }
  return offset
}

let names: Intl.DisplayNames | undefined

/** The tag, if it names a real language. `nav`, `app` and `ui` only look like tags. */
function knownLanguage(written: string): string | undefined {
  const tag = languageTag(written)
  const base = tag?.split('-')[0]
  if (base === undefined) return undefined
  names ??= new Intl.DisplayNames('en', { type: 'language', fallback: 'none' })
  // `nav` is a code for Navajo, but nobody writes the long code of a language that has a short one.
  const isLongCode = base.length === 3 && new Intl.Locale(base).language !== base
  return !isLongCode && names.of(base) !== undefined ? tag : undefined
}

/** The language that a path below the locales folder names: `fr/translation.json`, `fr.json`, `admin.fr.yml`. */
function languageOfPath(path: string): string | undefined {
  const tags = path
    .split(/[\\/.]/)
    .slice(0, -1)
    .flatMap((name) => knownLanguage(name) ?? [])
  // Many short words are the code of some language, as in `sms/fr.json`.
  return tags.find((tag) => /^..\b/.test(tag)) ?? tags[0]
}
