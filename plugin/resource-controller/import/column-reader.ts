import { isDeepStrictEqual } from 'node:util'
import type { ComponentChildren } from 'preact'
import { type FileText, fileTextOf } from '../../../views-runtime/display/file-text.js'
import { jsonName } from '../../../views-runtime/edits/reading/sent-value.js'
import { isDecimal } from '../../../views-runtime/fields/field.js'
import { type FieldError, fieldError } from '../../../views-runtime/fields/form-errors.js'
import type { FieldContext, FieldValue } from '../../../views-runtime/fields/types/field-type.js'
import type { Reading } from '../../../views-runtime/fields/types/read-text.js'
import { fieldTypeOf } from '../../../views-runtime/fields/types/registry.js'
import { isTimeZone } from '../../../views-runtime/fields/values/dates.js'
import {
  decimalMark,
  decimalMarkName,
  decimalText,
  withMark,
} from '../../../views-runtime/fields/values/numbers.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { associationThrough, translationsName } from '../../../views-runtime/records/model.js'
import { fieldContext } from '../../../views-runtime/texts/field-context.js'
import type { Association } from '../../models/definition.js'
import type { Row } from '../../stores/store.js'
import { choiceSourcesOf } from '../choices/choice-sources.js'
import type { Exchange } from '../exchange.js'
import { withoutApostrophe } from '../lists/export.js'
import { type ExportColumn, exportColumn } from '../lists/export-columns.js'
import { languagesOf, type Target, visitWith } from './columns.js'
import { asItIs, dateFormats, type Format, type Formats, numberFormats, timeFormats } from './formats.js'
import { Names } from './names.js'
import { type Cell, isBlank } from './sheet.js'

/** The value is `null` for an empty cell, a list for a list, and the text of a key for an association. */
export type CellReading = { readonly value: unknown } | Exclude<Reading, { value: unknown }> | 'doubtful'

export function hasValue(reading: CellReading): reading is { readonly value: unknown } {
  return typeof reading === 'object' && 'value' in reading
}

/** A value as a script gets it, and as a page shows it. */
export interface ShownValue {
  readonly text: string
  content(): ComponentChildren
}

export const masked: ShownValue = { text: '•••', content: () => '•••' }

/** A cell that a column's possible formats read differently, and what each makes of it. */
export interface Question {
  readonly text: string
  readonly answers: readonly (ShownValue & { readonly format: string })[]
}

/** As people and spreadsheet programs write them in the built-in languages. */
const yes =
  /^(?:[xyj✓]|ja|wahr|waar|oui|vrai|s[iíì]|sim|verdade(?:i)?ro|vero|tak|prawda|evet|doğru|да|истина|так|はい|예|是|نعم)$/iu
const no =
  /^(?:n|nein|nee|falsch|onwaar|non|faux|n[aã]o|falso|nie|fałsz|hay[ıi]r|yanlış|нет|ложь|ні|いいえ|아니[요오]|否|لا)$/iu

/** `#N/A`, `#DIV/0!` and the like, in any language. */
const failedFormula = /^#(?:N\/[AD]|NV|[¡¿]?[\p{Lu}/0]{3,12}[!?])$/u

/** What Excel saves as CSV for a long code, such as a barcode, that it took for a number. Its digits are lost. */
const roundedCode = /^\d[.,]\d{1,5}E\+\d\d$/

const isSingle = (value: unknown): value is FieldValue => typeof value !== 'object' || value instanceof Date

/** `1.50` and `1.5` give the same. */
const shortest = (number: string): string =>
  (decimalText(number) ?? number).replace(/\.0*$|(\.\d*?[1-9])0+$/, '$1')

/** Without what a file cannot keep: control characters, the kind of line break, how accents are encoded, and spaces at the ends. */
const cleaned = (text: string): string =>
  text
    .replace(/\r\n?/g, '\n')
    .replace(/(?![\t\n])\p{Cc}/gu, '')
    .normalize()
    .trim()

interface ColumnFacts {
  readonly index: number
  readonly header: string
  readonly cells: readonly Cell[]
  /** That of the file's headers. */
  readonly language: string
  /** The answer to its question. */
  readonly format: string | undefined
}

/** Reads the cells of one column as values of its field. */
export class ColumnReader {
  /** Set where the column's values fit formats that disagree. */
  question: Question | undefined
  /** Its place in a row. */
  readonly index: number
  readonly exported: ExportColumn
  readonly #context: FieldContext
  readonly #association: Association | undefined
  readonly #prefersKeys: boolean
  readonly #isNumeric: boolean
  /** In the file's language, and then in the app's others. */
  readonly #texts: [FileText, ...FileText[]]
  #formats: Format[] = []
  #names: Names | undefined

  private constructor(
    exchange: Exchange,
    readonly target: Target,
    { index, header, language }: ColumnFacts,
  ) {
    const { definition, visit, place } = exchange
    const { name, field } = target
    const named = /\(([^()]+)\)$/.exec(header)?.[1]
    const timeZone = isTimeZone(named) ? named : visit.timeZone
    const textIn = (tag: string): FileText => fileTextOf(visitWith(visit, tag, timeZone), place, name, field)
    this.index = index
    this.exported = exportColumn({ ...exchange, visit: visitWith(visit, language, timeZone) }, name)
    this.#context = fieldContext(visit, place, name, field.type === 'array' ? (field.items ?? field) : field)
    this.#association = associationThrough(definition, name)
    this.#prefersKeys = header === name || !this.#association
    this.#isNumeric = !this.#association && fieldTypeOf(field).isNumeric
    this.#texts = [textIn(language), ...languagesOf(visit).map(textIn)]
  }

  static async open(exchange: Exchange, target: Target, facts: ColumnFacts): Promise<ColumnReader> {
    const reader = new ColumnReader(exchange, target, facts)
    const { type } = target.field
    const distinct = [...new Set(facts.cells)].filter((cell) => !isBlank(cell))
    const textsOf = (cells: Cell[]): string[] => cells.map((cell) => reader.#textOf(cell))
    const source = await (await choiceSourcesOf(exchange)).of(target.name, reader.#association)
    if (reader.#association) {
      reader.#names = await Names.find(exchange, reader.#association, textsOf(distinct))
      if (source) await reader.#names.prefer(source)
    } else if (source) reader.#names = await Names.offered(exchange, source, textsOf(distinct))
    const ofDates = type === 'date' || type === 'datetime' ? dateFormats(languagesOf(exchange.visit)) : asItIs
    const formats = reader.#isNumeric ? numberFormats : type === 'time' ? timeFormats : ofDates
    reader.#decide(formats, textsOf(distinct.filter((cell) => typeof cell === 'string')), facts.format)
    return reader
  }

  /** Keeps the formats that read the most of the column's texts, or else the one that was chosen among them. */
  #decide(formats: Formats, texts: readonly string[], chosen: string | undefined): void {
    const all = Object.entries(formats)
    const scores = all.map(() => 0)
    const disputed: string[] = []
    for (const text of all.length > 1 ? texts : []) {
      const spellings = all.map(([, format]) => format(text))
      if (new Set(spellings).size === 1) continue
      disputed.push(text)
      for (const [index, spelling] of spellings.entries())
        if (spelling !== undefined && 'value' in this.#texts[0].read(spelling)) (scores[index] as number)++
    }
    const best = all.filter((_, index) => scores[index] === Math.max(...scores))
    for (const text of best.length > 1 ? disputed : []) {
      const answers = best.flatMap(([format, spell]) => {
        const reading = this.#readAs(spell, text)
        return 'value' in reading ? this.#answer(format, reading.value) : []
      })
      const distinct = answers.filter(
        ({ text }, index) => answers.findIndex((each) => each.text === text) === index,
      )
      if (distinct.length > (this.question?.answers.length ?? 1)) this.question = { text, answers: distinct }
      if (distinct.length === best.length) break
    }
    const answered = best.filter(([name]) => name === chosen)
    this.#formats = (answered.length > 0 ? answered : best).map(([, format]) => format)
    // Two formats that each read a half of the column leave nothing to ask. The other half is then in error.
    if (!this.question) this.#formats.length = 1
  }

  /** An answer must not itself be open to doubt, so it names the month, and has no thousands separators. */
  #answer(format: string, value: FieldValue): Question['answers'][number] {
    const { text } = this.show(value)
    const { locale } = this.#context
    const day = new Date(text.slice(0, 10))
    const content = this.#isNumeric
      ? withMark(shortest(text), decimalMark(locale))
      : day.toLocaleDateString(locale, { dateStyle: 'long', timeZone: 'UTC' })
    return { format, text, content: () => content }
  }

  /** A workbook's own numbers and dates are spelled as our export does it. */
  #textOf(cell: Cell): string {
    // Some programs write ="007" to keep Excel from dropping the zeros.
    if (typeof cell === 'string') return withoutApostrophe(cleaned(cell)).replace(/^="([^"]*)"$/, '$1')
    // A spreadsheet shows 15 digits. What follows them is the noise of binary arithmetic.
    if (typeof cell === 'number')
      return shortest(Number.isInteger(cell) ? String(cell) : cell.toPrecision(15))
    if (!(cell instanceof Date)) return String(cell)
    const [date, time] = (new Date(Math.round(cell.getTime() / 1000) * 1000).toJSON() ?? '?T?').split(/[T.]/)
    return this.target.field.type === 'time' ? `${time}` : `${date} ${time}`.replace(' 00:00:00', '')
  }

  #error(code: string): Reading {
    return { error: fieldError(code, this.#context.locale) }
  }

  #readAs(format: Format, text: string): Reading {
    const { field } = this.#context
    const spelling = format(text)
    if (spelling === undefined) return this.#error('not_a_number')
    if (field.type === 'date') return this.#texts[0].read(spelling.replace(/ 00:00(?::00)?$/, ''))
    // A spreadsheet saves an amount with its currency. Money checks that itself, and other decimals have none.
    if ((isDecimal(field) || field.type === 'number') && !field.meta?.currency && !field.choices)
      return this.#texts[0].read(spelling.replace(/\p{Sc}\s*/u, ''))
    if (!field.choices && field.type !== 'boolean') return this.#texts[0].read(spelling)
    for (const { read } of this.#texts) {
      const reading = read(spelling)
      if ('value' in reading && (field.choices?.includes(reading.value as string) ?? true)) return reading
    }
    if (field.type !== 'boolean' || !(yes.test(text) || no.test(text))) return this.#error('not_a_choice')
    return { value: yes.test(text) }
  }

  /** A text that names no record may be a key. The save finds out whether that exists. */
  #readName(names: Names, text: string): Reading {
    const keys = this.#prefersKeys && names.labels.has(text) ? [text] : names.keysOf(text)
    if (keys.length > 1) return this.#error('ambiguous')
    const key = keys[0] ?? text
    if (!this.#association) return this.#readAs(String, key)
    return 'value' in this.#texts[0].read(key) ? { value: key } : this.#error('not_a_choice')
  }

  #readSingle(text: string, isNative: boolean): Reading | 'doubtful' {
    if (this.#association || this.#names?.keysOf(text).length)
      return this.#readName(this.#names as Names, text)
    if (isNative) return this.#readAs(String, text)
    const readings = this.#formats.map((format) => this.#readAs(format, text))
    return readings.every((each) => isDeepStrictEqual(each, readings[0]))
      ? (readings[0] as Reading)
      : 'doubtful'
  }

  read(cell: Cell): CellReading {
    const { type, nullable } = this.target.field
    if (isBlank(cell)) return { value: type === 'boolean' && !nullable ? false : null }
    const text = this.#textOf(cell)
    if (failedFormula.test(text)) return this.#error('failed_formula')
    if (type === 'string' && !this.#isNumeric && roundedCode.test(text)) return this.#error('invalid')
    if (this.exported.isStructure) return { value: text }
    if (type !== 'array') return this.#readSingle(text, typeof cell !== 'string')
    const readings = this.#entriesOf(text).map((entry) => this.#readSingle(entry, true) as Reading)
    const values = readings.flatMap((reading) => ('value' in reading ? reading.value : []))
    return readings.find((reading) => 'error' in reading) ?? { value: values }
  }

  #entriesOf(list: string): string[] {
    return this.#names?.split(list) ?? list.split(',').flatMap((entry) => entry.trim() || [])
  }

  /** The entries of a list that cause a cell's error, each with its own. The save is what refuses an unknown key. */
  faultyEntries(cell: Cell, error: FieldError): { entry: string; error: FieldError }[] {
    if (this.target.field.type !== 'array' || this.exported.isStructure || isBlank(cell)) return []
    return [...new Set(this.#entriesOf(this.#textOf(cell)))].flatMap((entry) => {
      const reading = this.#readSingle(entry, true) as Reading
      if ('error' in reading) return { entry, error: reading.error }
      const isUnknown = this.#association && !this.#names?.labels.has(keyText(reading.value))
      return isUnknown && error.code === 'not_a_choice' ? { entry, error } : []
    })
  }

  /** A secret is never compared, and an empty cell leaves it alone. */
  isEdit(cell: Cell, reading: CellReading, record: Row): boolean {
    return this.target.isSecret ? !isBlank(cell) : !this.#isHeld(cell, reading, record)
  }

  /** Whether a cell says what a record holds already. Whatever our own export has written for the record does. */
  #isHeld(cell: Cell, reading: CellReading, record: Row): boolean {
    if (hasValue(reading) && this.isSame(reading.value, record)) return true
    // In a column of German numbers, 1.200 is not the 1.200 that is stored.
    if (hasValue(reading) && this.#isNumeric && typeof cell === 'string' && !isBlank(cell)) return false
    const exported = this.exported.cell(record).text
    if (isBlank(cell)) return cleaned(exported) === ''
    if (typeof cell === 'number' && this.#isNumeric) return exported !== '' && cell === Number(exported)
    const translations = Object.values(Object(record[translationsName(this.target.name)]))
    return [exported, ...translations].some(
      (text) => typeof text === 'string' && this.#textOf(text) === this.#textOf(cell),
    )
  }

  /** A file holds a timestamp to the second, a number with any zeros at its end, and links in any order. */
  isSame(value: unknown, record: Row): boolean {
    const association = this.#association
    const stored = record[this.target.name] ?? null
    if (association?.kind === 'through') {
      const linked = (record[association.name] as Row[]).map((each) => keyText(each[association.references]))
      return isDeepStrictEqual(new Set(linked), new Set([value ?? []].flat().map(keyText)))
    }
    if (value === null || stored === null) return value === stored
    if (association) return keyText(value) === keyText(stored)
    if (!isSingle(value) || !isSingle(stored) || this.#context.field.choices)
      return isDeepStrictEqual(value, stored)
    const [given, held] = [value, stored].map(this.#texts[0].write) as [string, string]
    return this.#isNumeric ? shortest(given) === shortest(held) : given === held
  }

  /** What a form would send for a value. */
  input(value: unknown): Row {
    const { name } = this.target
    if (value === null) return { [name]: '' }
    if (this.exported.isStructure) return { [name]: value, [jsonName(name)]: '1' }
    const { controlText } = fieldTypeOf(this.#context.field)
    const sent = (each: unknown): unknown =>
      typeof each === 'string' ? controlText(each, this.#context) : each
    return { [name]: Array.isArray(value) ? value.map(sent) : sent(value), [decimalMarkName(name)]: '.' }
  }

  show(value: unknown): ShownValue {
    const { field } = this.#context
    const write = (each: unknown): string =>
      this.#names?.labels.get(keyText(each)) ??
      (isSingle(each) ? fieldTypeOf(field).fileText(each, this.#context) : JSON.stringify(each))
    const text = (this.exported.isStructure ? [value] : [value].flat())
      .flatMap((each) => each ?? [])
      .map(write)
      .join(', ')
    const isPlain = text === '' || this.#names || this.exported.isStructure || !isSingle(value)
    return { text, content: () => (isPlain ? text : fieldTypeOf(field).display(value, this.#context)) }
  }

  showStored(record: Row): ShownValue {
    if (!this.#association && !this.exported.isStructure) return this.show(record[this.target.name])
    const { text } = this.exported.cell(record)
    return { text, content: () => text }
  }
}
