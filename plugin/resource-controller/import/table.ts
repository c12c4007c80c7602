import { hash } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { type FormErrors, fieldError } from '../../../views-runtime/fields/form-errors.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { Refusal } from '../../models/refusal.js'
import type { Exchange } from '../exchange.js'
import { ColumnReader } from './column-reader.js'
import type { Headers, Target } from './columns.js'
import {
  countNames,
  headerIndex,
  isBlank,
  limits,
  maxTitleRows,
  type Sheet,
  type SheetRow,
  tooLarge,
} from './sheet.js'

// The table in a file: its sheet, its header and its columns, as they were found or as the user has chosen them.

export interface Column {
  readonly index: number
  /** As a spreadsheet program calls it: A, B, ... */
  readonly letter: string
  readonly header: string
  /** The answer to its question. */
  readonly format: string | undefined
  /** Undefined where it is not imported. */
  readonly reader: ColumnReader | undefined
}

export interface Table {
  readonly sheet: string
  /** Those of the workbook that have any rows. */
  readonly sheets: readonly string[]
  readonly columns: readonly Column[]
  /** Tells these headers from those of another sheet or file, to which the user's choices do not apply. */
  readonly layout: string
  readonly rows: readonly SheetRow[]
  /** What is wrong with the choice of columns. */
  readonly errors: FormErrors
}

function letterOf(index: number): string {
  return (index < 26 ? '' : letterOf(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26))
}

/** The sheet that was asked for, or else the first of those whose header names the most fields. */
function chooseSheet(
  sheets: readonly Sheet[],
  asked: unknown,
  { isName }: Headers,
): Sheet & { header: SheetRow } {
  const tables = sheets.flatMap(({ name, rows }) => {
    const top = rows.slice(0, maxTitleRows).map(({ cells }) => cells)
    const index = rows[0]?.number === 0 ? 0 : headerIndex(top, isName)
    const header = rows[index]
    return header && index + 1 < rows.length ? { name, header, rows: rows.slice(index + 1) } : []
  })
  const score = ({ header }: { header: SheetRow }): number => countNames(header.cells, isName)
  const sheet = tables.find(({ name }) => name === asked) ?? tables.toSorted((a, b) => score(b) - score(a))[0]
  if (!sheet) throw new Refusal('file', 'no_rows')
  if (sheet.rows.length > limits.rows || sheet.header.cells.length > limits.columns) throw tooLarge()
  return sheet
}

export async function openTable(
  exchange: Exchange,
  sheets: readonly Sheet[],
  targets: readonly Target[],
  names: Headers,
): Promise<Table> {
  const { body } = exchange.request
  const locale = exchange.visit.language.tag
  const sheet = chooseSheet(sheets, submittedValue(body, 'sheet'), names)
  const { cells } = sheet.header
  const headers = cells.map((cell) => String(cell ?? '').trim())
  const rows = sheet.rows
    .filter((row) => !cells.every((cell, index) => row.cells[index] === cell))
    .map((row) => ({
      ...row,
      isBroken: row.isBroken || !row.cells.slice(cells.length).every(isBlank),
      // Programs may leave out the empty cells at the end of a line.
      cells: row.cells.length < cells.length ? cells.map((_, index) => row.cells[index] ?? null) : row.cells,
    }))
  const layout = hash('sha256', JSON.stringify([sheet.name, headers]), 'base64url').slice(0, 12)
  const choices = (submittedValue(body, '_layout') ?? layout) === layout ? body : undefined
  const language = names.languageOf(headers)
  const errors: Record<string, FormErrors[string]> = {}

  const columns: Column[] = []
  for (const [index, found] of names.match(headers).entries()) {
    const [letter, header] = [letterOf(index), headers[index] as string]
    const [field, format] = ['columns', 'formats'].map((name) =>
      submittedValue(submittedValue(choices, name), letter),
    )
    const target =
      field === undefined ? found : targets.find(({ name, isImported }) => isImported && name === field)
    if (field && !target) errors[String(field)] = [fieldError('not_writable', locale)]
    if (target && columns.some(({ reader }) => reader?.target === target))
      errors[target.name] = [fieldError('column_twice', locale)]
    const facts = { index, header, language, format: typeof format === 'string' ? format : undefined }
    const own = rows.map((row) => row.cells[index])
    const reader = target && (await ColumnReader.open(exchange, target, { ...facts, cells: own }))
    if (header !== '' || !own.every(isBlank)) columns.push({ ...facts, letter, reader })
    await nextTurn()
  }
  if (!columns.some(({ reader }) => reader)) errors[''] = [fieldError('no_columns', locale)]
  const filled = sheets.filter((each) => each.rows.length > 1).map(({ name }) => name)
  return { sheet: sheet.name, sheets: filled, columns, layout, rows, errors }
}
