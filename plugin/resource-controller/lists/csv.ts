import { randomUUID } from 'node:crypto'
import { open, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { stringify } from 'csv-stringify/sync'
import type { FastifyReply } from 'fastify'
import { batchesOf, rowParam, whereParams } from '../../models/reading/keys.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { briefColumns } from '../../models/table-facts.js'
import { readingAsView } from '../../requests/preload.js'
import type { Row } from '../../stores/store.js'
import { disposition } from '../actions/download.js'
import type { Exchange } from '../exchange.js'
import { csvColumn } from './csv-cells.js'
import type { Listing } from './listing.js'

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
  const only = server.app.options.autoPreload === false ? undefined : await briefColumns(definition, columns)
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
