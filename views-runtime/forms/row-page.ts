import { childPath } from '../fields/form-errors.js'
import { submittedValue } from '../fields/values/submitted.js'
import { currentPathWith } from '../paths/current-path.js'
import { element } from '../rendering/elements.js'
import { escapeHtml } from '../rendering/html.js'
import { text } from '../texts/translate.js'
import type { FormRow } from './nested-rows.js'
import type { Section } from './section.js'

// A form that a request cannot carry would lose all that was typed into it. So its lists show only so many saved rows.

/** The rows' share of a request's default limits, which are 20,000 values and 1 MiB. The rest is for what gets typed. */
const room = { values: 15_000, bytes: 700_000 }

const sentControl = /<(?:input|select|textarea) ([^>]*)>([^<]*)/g
const sentAttribute = /\b(?:name|value)="([^"]*)"/g

/** The place of the first row that a list shows, from `?_rows[tracks]=1200`. */
export function firstRowOf({ scope, path }: Section, name: string): number | undefined {
  const asked = submittedValue(scope.visit.query._rows, childPath(path, name))
  return typeof asked === 'string' && /^\d{1,9}$/.test(asked) ? Number(asked) : undefined
}

/** The part of a list that a form has room for. */
export class RowPage {
  /** How many saved rows are left out. */
  omitted: number
  readonly #section: Section
  readonly #name: string
  readonly #first: number
  readonly #sizeBefore: Section['form']['rowsSize']
  /** The place of the first row that there was no room for. */
  #next: number | undefined

  constructor(section: Section, name: string, unloaded: number) {
    this.omitted = unloaded
    this.#section = section
    this.#name = name
    this.#first = firstRowOf(section, name) ?? 0
    this.#sizeBefore = section.form.rowsSize
    this.#next = unloaded ? 0 : undefined
  }

  /** A row that is new, or that the user has sent, always shows. */
  omits({ typed, index }: FormRow): boolean {
    if (typed !== undefined || index === undefined) return false
    const { values, bytes } = this.#section.form.rowsSize
    const isFull = values > room.values || bytes > room.bytes
    if (index >= this.#first && !isFull) return false
    if (index >= this.#first) this.#next ??= index
    this.omitted++
    return true
  }

  /** Renders a row, and counts what a browser will send for it. That includes the rows nested in it. */
  take(render: () => string): string {
    const { form } = this.#section
    let { values, bytes } = form.rowsSize
    const html = render()
    for (const [, attributes = '', content = ''] of html.matchAll(sentControl)) {
      const sent = Array.from(attributes.matchAll(sentAttribute), ([, each]) => each)
      values++
      bytes += String(new URLSearchParams({ [sent.join('')]: content })).length + 1
    }
    form.rowsSize = { values, bytes }
    return html
  }

  /** Says how many rows are left out, with links to them. */
  note(): string {
    if (this.omitted === 0) return ''
    const { scope, place, path } = this.#section
    const { visit } = scope
    const link = (key: string, first: number | undefined): string => {
      if (visit.method !== 'GET' || first === undefined) return ''
      const href = currentPathWith(visit, { _rows: { [childPath(path, this.#name)]: first } })
      return ` ${element('a', { href }, escapeHtml(text(visit, place, key)))}`
    }
    const shown = Math.max((this.#next ?? Number.POSITIVE_INFINITY) - this.#first, 1)
    const previous = this.#first > 0 ? Math.max(this.#first - shown, 0) : undefined
    const total = this.omitted.toLocaleString(visit.language.tag)
    return element(
      'p',
      { class: 'mr-hint' },
      escapeHtml(text(visit, place, 'rows_omitted', { total })) +
        link('pagination_previous', previous) +
        link('pagination_next', this.#next),
    )
  }

  /** Leaves out all rows after all, and gives the note. */
  withdraw(count: number): string {
    this.#section.form.rowsSize = this.#sizeBefore
    this.omitted = count
    this.#next = undefined
    return this.note()
  }
}
