import { readFileSync } from 'node:fs'
import { type Document, isMap, isScalar, LineCounter, type Node, parseAllDocuments, visit } from 'yaml'
import type { TextTree } from '../../views-runtime/texts/flatten-texts.js'
import { languageTag } from '../config/check-options.js'
import { shown } from './app-files.js'
import { decodeText } from './decode-text.js'
import { InvalidLocaleFileError } from './errors.js'

/** One YAML document of a locale file. */
export interface LocaleDocument {
  readonly file: string
  /** By language. */
  readonly texts: Readonly<Record<string, TextTree | null>>
  /** The line of the key at a path such as `['en', 'users', 'title']`, or of the nearest key above it. */
  lineOf(path: readonly string[]): number
}

type Refuse = (offset: number | undefined, reason: string) => never

const quoteAdvice = 'Put a text in quotes when it begins with {{, %{ or another sign, or holds ": ".'

/** What comes along when a file is pasted from elsewhere. The parser's own words would not name it. */
const strayMarks: readonly [RegExp, string][] = [
  [/^```/, 'This is a Markdown fence. Remove it.'],
  [/^\s*\/[/*]/, 'A comment begins with #.'],
  [/^ *\u00a0|:\u00a0/, 'This line has a no-break space where it needs a plain one.'],
]

export function readLocaleFile(file: string): LocaleDocument[] {
  const lineCounter = new LineCounter()
  const refuse: Refuse = (offset = 0, reason) => {
    throw new InvalidLocaleFileError(shown(file), lineCounter.linePos(offset).line, reason)
  }

  const source = decodeText(readFileSync(file), shown(file))
  return parse(source, lineCounter).map((document, index) => {
    const [problem] = [...document.errors, ...document.warnings]
    if (problem) {
      const isAboutLayout = /INDENT|DUPLICATE_KEY/.test(problem.code)
      const line = source.split('\n')[lineCounter.linePos(problem.pos[0]).line - 1] ?? ''
      const cause = strayMarks.find(([mark]) => mark.test(line))?.[1]
      refuse(problem.pos[0], cause ?? `${problem.message}.${isAboutLayout ? '' : ` ${quoteAdvice}`}`)
    }
    checkLanguages(document, refuse)
    keepTexts(document, /\.json$/i.test(file), refuse)
    return { file, texts: textsOf(document, refuse), lineOf: lineFinder(source, index) }
  })
}

function parse(source: string, lineCounter: LineCounter): Document[] {
  return parseAllDocuments(source, { lineCounter, merge: true, prettyErrors: false })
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

function checkLanguages({ contents }: Document, refuse: Refuse): void {
  if (contents === null || (isScalar(contents) && contents.value === null)) return
  const shape =
    'A locale file begins with its language, such as "en:" or "de-CH:", and has its resources indented below that.'
  if (!isMap<Node, Node>(contents)) refuse(contents.range?.[0], shape)
  for (const { key, value } of contents.items) {
    if (!languageTag.test(String(key))) refuse(key.range?.[0], `"${key}" is not a language tag. ${shape}`)
    if (isScalar(value) && value.value !== null) refuse(key.range?.[0], shape)
  }
}

/** Keeps `1.50` and `True` as they are written, and refuses what cannot be a text. */
function keepTexts(document: Document, isJson: boolean, refuse: Refuse): void {
  visit(document, {
    Scalar(position, node) {
      const isBlank =
        node.value === null && position !== 'key' && (isJson || node.source === '' || node.source === '~')
      if (!isBlank && typeof node.value !== 'symbol') node.value = node.source
    },
    Pair(_, { key }) {
      if (!isScalar(key)) refuse((key as Node | null)?.range?.[0], `This reads as a map. ${quoteAdvice}`)
    },
    Seq(_, node, ancestors) {
      const { key } = ancestors.at(-1) as { key?: unknown }
      const isMerged = isScalar(key) && key.source === '<<'
      if (!isMerged) refuse(node.range?.[0], `A list is no text. Give each item a key. ${quoteAdvice}`)
    },
    Alias(_, node) {
      if (!node.resolve(document))
        refuse(node.range?.[0], `No anchor &${node.source} comes before this. ${quoteAdvice}`)
    },
  })
}

function textsOf(document: Document, refuse: Refuse): LocaleDocument['texts'] {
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
      ? node.items.find(({ key }) => isScalar(key) && key.source === name)
      : undefined
    if (!pair) break
    offset = pair.key.range?.[0]
    node = pair.value
  }
  return offset
}
