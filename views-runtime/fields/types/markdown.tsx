import { createRequire } from 'node:module'
import type MarkdownIt from 'markdown-it'
import type { VNode } from 'preact'
import type { FieldType } from './field-type.js'

type Parser = InstanceType<typeof MarkdownIt>

function loadLibrary(): typeof MarkdownIt {
  // Only a bundle has `require`. Inside `try`, bundlers do not complain of a package that most apps lack.
  try {
    return typeof require === 'function'
      ? require('markdown-it')
      : createRequire(import.meta.url)('markdown-it')
  } catch (cause) {
    throw new Error('Markdown needs a package. Run "npm install markdown-it".', { cause })
  }
}

const linkProtocols = ['http:', 'https:', 'mailto:', 'tel:']

function createParser(): Parser {
  // A reference can repeat a long address any number of times, so that a short text would make a huge page.
  const parser = loadLibrary()({ html: false, linkify: true, breaks: true }).disable('reference')
  parser.validateLink = (url) =>
    linkProtocols.includes(URL.parse(url, 'https://relative.invalid')?.protocol ?? '')
  // An image would tell its host who reads the record, and when. So it becomes a link.
  parser.renderer.rules.image = (tokens, index) => {
    const address = String(tokens[index]?.attrGet('src') ?? '')
    const { escapeHtml } = parser.utils
    return `<a href="${escapeHtml(address)}">${escapeHtml(tokens[index]?.content || address)}</a>`
  }
  return parser
}

let parsers: { readonly full: Parser; readonly withoutTables: Parser } | undefined

/** A table's short rows are filled up with cells, so that their number can grow with the square of a text's length. */
function mayHaveTables(text: string): boolean {
  const lines = text.split(/[\r\n]/)
  const columns = lines.reduce((most, line) => Math.max(most, line.split('|').length), 0)
  return lines.length * columns <= 100_000
}

function rendered(text: string): VNode {
  parsers ??= { full: createParser(), withoutTables: createParser().disable('table') }
  const html = (mayHaveTables(text) ? parsers.full : parsers.withoutTables).render(text)
  return <div class="mr-markdown" dir="auto" dangerouslySetInnerHTML={{ __html: html }} />
}

/** Formatted text: `z.string().meta({ format: 'markdown' })`. HTML in it stays text. */
export const markdown: FieldType = {
  check: loadLibrary,
  control: 'textarea',
  attributes: { rows: 8 },
  wrapControl(textarea, { control, t }) {
    if (control.as !== 'textarea' || !control.refreshButton) return textarea
    return (
      <div class="mr-markdown-editor">
        {textarea}
        <div class="mr-markdown-bar">
          <span>{t('markdown_hint')}</span>
          {control.refreshButton(t('button_preview'))}
        </div>
        <div class="mr-preview" aria-live="polite">
          {control.isRefreshed && control.text.trim() !== '' && rendered(control.text)}
        </div>
      </div>
    )
  },
  display: (value) => rendered(String(value)),
}
