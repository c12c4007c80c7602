import { Readable } from 'node:stream'
import { stringify } from 'csv-stringify/sync'
import type { FastifyReply } from 'fastify'
import type { Cell, SheetData } from 'write-excel-file/node'
import { currentPathWith } from '../../../views-runtime/paths/current-path.js'
import { text } from '../../../views-runtime/texts/translate.js'
import { redirectWithAlert, sendErrors } from '../../controllers/refusals.js'
import { isFromBrowser } from '../../pages/negotiation.js'
import { disposition } from '../actions/download.js'
import type { Exchange } from '../exchange.js'
import { type ExportCell, exportedRows } from './export-columns.js'
import type { Listing } from './listing.js'

// A list as a CSV file or as an Excel workbook.

const mediaTypes = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
}

export type FileFormat = keyof typeof mediaTypes

export function isFileFormat(format: unknown): format is FileFormat {
  return format === 'csv' || format === 'xlsx'
}

export function sendFile({ visit, place }: Exchange, format: FileFormat, content: Readable): FastifyReply {
  return visit.reply
    .type(mediaTypes[format])
    .headers({
      'content-disposition': disposition('attachment', `${place.resource}.${format}`),
      'cache-control': 'no-store',
    })
    .send(content)
}

/** A spreadsheet would run a text that starts like a formula, so a CSV file has an apostrophe before it. */
const formula = /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/

export function withoutApostrophe(text: string): string {
  return text[0] === "'" && formula.test(text.slice(1)) ? text.slice(1).trim() : text
}

type Batches = AsyncIterable<ExportCell[][]> | Iterable<ExportCell[][]>

async function* csvLines(batches: Batches): AsyncGenerator<string> {
  const written = ({ text, kind }: ExportCell): string => (!kind && formula.test(text) ? `'${text}` : text)
  // The mark tells Excel that this is UTF-8.
  let bom = true
  for await (const rows of batches) {
    yield stringify(
      rows.map((cells) => cells.map(written)),
      { bom, record_delimiter: 'windows', quoted_match: /[\n\r;\t]/, quoted_empty: rows[0]?.length === 1 },
    )
    bom &&= rows.length === 0
  }
}

export function csvFile(batches: Batches): Readable {
  return Readable.from(csvLines(batches), { objectMode: false })
}

/** Excel keeps 15 digits, and its calendar is right from March 1900 on. What it would alter stays a text. */
function workbookCell({ text, kind }: ExportCell): Cell {
  if (kind === 'number' && /^-?[0.]*(?:\d\.?){1,15}$/.test(text))
    return { value: Number(text), format: text.replace(/^-?\d*/, '0').replace(/\d/g, '0') }
  if (kind === 'date' && text >= '1900-03') {
    const [date, time = '00:00:00'] = text.split(' ')
    return {
      value: new Date(`${date}T${time}Z`),
      format: date === text ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss',
    }
  }
  if (kind === 'number' && String(Number(text)) === text && !/^-?\d+$/.test(text)) return Number(text)
  // A workbook spells a character as _x000D_, so a text that looks like that needs its underscore spelled out.
  return text === '' ? null : { value: text.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'), format: '@' }
}

/** `below` are further rows, as the library takes them. */
export async function workbookFile(
  [headers = [], ...rows]: readonly ExportCell[][],
  below: SheetData = [],
): Promise<Readable> {
  const { default: writeWorkbook } = await import('write-excel-file/node')
  const widthOf = (column: number): number =>
    Math.max(...[headers, ...rows.slice(0, 100)].map((cells) => cells[column]?.text.length ?? 0))
  const data: SheetData = [
    headers.map(({ text }) => ({ value: text, fontWeight: 'bold' })),
    ...rows.map((cells) => cells.map(workbookCell)),
    ...below,
  ]
  const columns = headers.map((_, index) => ({ width: Math.min(Math.max(widthOf(index) + 2, 12), 50) }))
  return Readable.from(await writeWorkbook(data, { columns, stickyRowsCount: 1 }).toBuffer())
}

/** A workbook is made in memory. */
const maxWorkbookCells = 500_000
/** Excel takes a workbook with a longer text for damaged. */
const maxCellLength = 32_767

export async function sendExport(
  exchange: Exchange,
  listing: Listing,
  format: FileFormat,
): Promise<FastifyReply> {
  const { visit, place } = exchange
  // Fastify would read a stream to its end for HEAD, and throw it away.
  if (visit.request.method === 'HEAD') return sendFile(exchange, format, Readable.from([]))
  if (format === 'csv') return sendFile(exchange, format, csvFile(exportedRows(exchange, listing)))
  const total = await listing.rows.count()
  const rows: ExportCell[][] = []
  for await (const batch of exportedRows(exchange, listing)) {
    rows.push(...batch)
    const hasLongText = batch.some((cells) => cells.some((cell) => cell.text.length > maxCellLength))
    if (!hasLongText && total * (rows[0]?.length ?? 0) <= maxWorkbookCells) continue
    const message = text(visit, place, 'index_too_large')
    if (!isFromBrowser(visit.request)) return sendErrors(visit, 422, { '': [message] })
    return redirectWithAlert(visit, currentPathWith(visit, {}).replace(/\.xlsx(?=\?|$)/, ''), message)
  }
  return sendFile(exchange, format, await workbookFile(rows))
}
