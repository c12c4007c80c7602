import { randomUUID } from 'node:crypto'
import { open, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { stringify } from 'csv-stringify/sync'
import type { FastifyReply } from 'fastify'
import type { Place } from '../../../views-runtime/core/place.js'
import type { Visit } from '../../../views-runtime/core/scope.js'
import { columnLabel, nameColumn } from '../../../views-runtime/display/columns.js'
import { type Field, isDecimal, unknownField } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { readTimestamp, toLocalTime, zoneFor } from '../../../views-runtime/fields/values/dates.js'
import { isAttachment } from '../../../views-runtime/records/attachment.js'
import { associationThrough, modelOf, readFieldPath } from '../../../views-runtime/records/model.js'
import { choiceLabel, recordLabel } from '../../../views-runtime/texts/labels.js'
import { text } from '../../../views-runtime/texts/translate.js'
import type { Definition } from '../../models/definition.js'
import { batchesOf, rowParam, whereParams } from '../../models/reading/keys.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { columnsToRead, knownFacts } from '../../models/table-facts.js'
import { readingAsView } from '../../requests/preload.js'
import type { Row } from '../../stores/store.js'
import { disposition } from '../actions/download.js'
import type { Exchange } from '../exchange.js'
import type { Listing } from './listing.js'

interface CsvColumn {
  readonly header: string
  cell(record: Row): string
}

/** A spreadsheet would run a text that starts like a formula. */
function asText(written: string): string {
  return /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/.test(written) ? `'${written}` : written
}

/** What the table shows in a column, but numbers and timestamps as a spreadsheet reads them. */
export function csvColumn(visit: Visit, place: Place, definition: Definition, column: string): CsvColumn {
  const label = asText(columnLabel(visit, place, column))
  if (column === nameColumn) return { header: label, cell: (record) => asText(recordLabel(visit, record)) }
  const { via, end, name } = readFieldPath(definition, column)
  const steps = (end === 'column' ? via : via.slice(0, -1)).filter((step) => column.includes(`${step.name}.`))
  const owner = steps.at(-1)?.target ?? definition
  const own = steps.length > 0 ? name : column
  const field: Field = owner.fields.get(own) ?? unknownField
  const chosen = associationThrough(owner, own)
  const ownPlace = steps.length > 0 ? visit.site.place(owner.name, place.context) : place
  const timeZone = zoneFor(own, field, visit.timeZone)
  const isTimestamp =
    (field.type === 'unknown' ? knownFacts(owner)?.columns.get(own) : field.type) === 'datetime'

  function written(value: unknown): string {
    if (value instanceof Uint8Array) return text(visit, ownPlace, 'value_file')
    if (isAttachment(value)) return value.name
    if (modelOf(Object(value))) return recordLabel(visit, value as object)
    if ((field.items ?? field).choices || typeof value === 'boolean')
      return choiceLabel(visit, ownPlace, own, value)
    const timestamp = value instanceof Date ? value : isTimestamp && readTimestamp(String(value))
    if (timestamp && !Number.isNaN(timestamp.getTime()))
      return toLocalTime(timestamp, timeZone)
        .toISOString()
        .replace(/T(.{8}).*/, ' $1')
    if (typeof value !== 'object' || timestamp) return String(value)
    return JSON.stringify(value, (key, each) =>
      isPassword(key) ? undefined : typeof each === 'bigint' ? String(each) : each,
    )
  }

  function cell(record: Row): string {
    if (isPassword(own, field)) return ''
    const holders = steps.reduce(
      (rows, step) => rows.flatMap((row) => (row[step.name] ?? []) as Row[]),
      [record],
    )
    const values = holders.flatMap((row) => (chosen && owner.peek(row, chosen.name)) ?? row[own] ?? [])
    const joined = values.map(written).join(', ')
    const isNumber =
      values.length === 1 &&
      (typeof values[0] !== 'string' || isDecimal(field)) &&
      /^-?[\d.]+(?:e[+-]?\d+)?$/.test(joined)
    return isNumber ? joined : asText(joined)
  }

  return {
    header: isTimestamp && field.format !== 'local-date-time' ? `${label} (${timeZone})` : label,
    cell,
  }
}

const batchSize = 500
const keysPerQuery = 100_000

/**
 * The records of a list, a batch at a time. Their keys are first noted in a file, in order. So however slowly they are
 * fetched, no connection waits, and a row that is added or deleted meanwhile makes no other slip or repeat.
 */
async function* recordsOf(
  { definition, visit: { server } }: Exchange,
  { rows, sorts, columns }: Listing,
): AsyncGenerator<Row[]> {
  const { key } = definition
  for (let offset = 0; key.length === 0; offset += batchSize) {
    const records = await rows.records({ sorts, limit: batchSize, offset })
    yield records
    if (records.length < batchSize) return
  }
  const paramOf = (row: Row): string => rowParam(definition, row)
  const path = join(tmpdir(), `magic-resource-keys-${randomUUID()}`)
  const file = await open(path, 'wx+', 0o600)
  const only = server.app.options.autoPreload === false ? undefined : await columnsToRead(definition, columns)
  const lengths: number[] = []
  try {
    for (let offset = 0, isFull = true; isFull; offset += keysPerQuery) {
      const keys = await rows.rows({ sorts, only: key, limit: keysPerQuery, offset })
      for (const batch of batchesOf(keys, batchSize)) {
        const bytes = Buffer.from(JSON.stringify(batch.map(paramOf)))
        await file.appendFile(bytes)
        lengths.push(bytes.length)
      }
      isFull = keys.length === keysPerQuery
    }
    let position = 0
    for (const length of lengths) {
      const params: string[] = JSON.parse(
        String((await file.read(Buffer.alloc(length), 0, length, position)).buffer),
      )
      position += length
      const records = await rows.where(whereParams(definition, params)).records({ only })
      const byParam = new Map(records.map((record) => [paramOf(record), record]))
      yield params.map((param) => byParam.get(param)).filter((record) => record !== undefined)
    }
  } finally {
    await file.close()
    await rm(path, { force: true })
  }
}

async function* linesOf(exchange: Exchange, listing: Listing): AsyncGenerator<string> {
  const { definition, options, visit, place } = exchange
  const columns = listing.columns.map((column) => csvColumn(visit, place, definition, column))
  const lines = (rows: string[][]): string =>
    stringify(rows, {
      record_delimiter: 'windows',
      quoted_match: /[\n\r;\t]/,
      quoted_empty: columns.length === 1,
    })
  // The mark tells Excel that this is UTF-8. It waits for the first rows, so that a failure is still an error page.
  let start = `\uFEFF${lines([columns.map(({ header }) => header)])}`
  for await (const records of recordsOf(exchange, listing)) {
    await loadAssociations(visit.access, definition, records, options.include)
    const cells = (): string[][] => records.map((record) => columns.map(({ cell }) => cell(record)))
    yield start + lines(await readingAsView(visit, linesOf, { records }, cells))
    start = ''
    // SQLite answers without ever letting another request in.
    await nextTurn()
  }
  if (start) yield start
}

export function sendCsv(exchange: Exchange, listing: Listing): FastifyReply {
  const { visit, place } = exchange
  return visit.reply
    .type('text/csv; charset=utf-8')
    .headers({
      'content-disposition': disposition('attachment', `${place.resource}.csv`),
      'cache-control': 'no-store',
    })
    .send(Readable.from(linesOf(exchange, listing), { objectMode: false }))
}
