import { Refusal } from '../../models/refusal.js'

/** `null` is an empty cell. `undefined` is one that a script has left out. */
export type Cell = string | number | boolean | Date | null | undefined

export interface SheetRow {
  /** As a spreadsheet program shows it. */
  readonly number: number
  readonly cells: readonly Cell[]
  /** Whether its quotation marks do not pair up. */
  readonly isBroken?: boolean
}

export interface Sheet {
  readonly name: string
  /** Without the empty ones. */
  readonly rows: readonly SheetRow[]
}

export const limits = {
  megabytes: 10,
  unpackedMegabytes: 100,
  rows: 50_000,
  columns: 500,
  cells: 2_000_000,
}

export const megabyte = 1024 * 1024

/** A title, and whatever else stands above the header, may take so many rows. */
export const maxTitleRows = 30

export const notASpreadsheet = (): Refusal => new Refusal('file', 'not_a_spreadsheet')
export const tooLarge = (): Refusal => new Refusal('file', 'sheet_too_large', undefined, limits)

export function isBlank(cell: Cell): boolean {
  return cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '')
}

/** Whether a text is what some field is called. */
export type NameTest = (text: string) => boolean

export function countNames(cells: readonly Cell[], isName: NameTest): number {
  return cells.filter((cell) => typeof cell === 'string' && isName(cell)).length
}

/** The header is the first row that names the most fields. Short of two names, it must be about as wide as the table. */
export function headerIndex(rows: readonly (readonly Cell[])[], isName: NameTest): number {
  const widths = rows.map((cells) => cells.filter((cell) => !isBlank(cell)).length)
  const scores = rows.map((cells, index) => {
    const names = countNames(cells, isName)
    return names > 1 || (widths[index] as number) * 2 > Math.max(...widths) ? names : -1
  })
  return Math.max(0, scores.indexOf(Math.max(...scores)))
}
