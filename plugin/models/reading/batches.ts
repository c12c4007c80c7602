import { randomUUID } from 'node:crypto'
import { open, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { deserialize, serialize } from 'node:v8'
import type { Sort } from '../../../views-runtime/search/search.js'
import type { Row } from '../../stores/store.js'
import { storedRecords } from '../records.js'
import { batchesOf, rowParam, whereParams } from './keys.js'
import type { RowSet } from './read.js'

/** Writes all the items that `fill` adds to a temporary file, and then gives them back in batches of at most `size`. */
async function* throughFile<Item>(
  size: number,
  fill: (add: (items: readonly Item[]) => Promise<void>) => Promise<void>,
): AsyncGenerator<Item[]> {
  const path = join(tmpdir(), `magic-resource-rows-${randomUUID()}`)
  const file = await open(path, 'wx+', 0o600)
  const lengths: number[] = []
  try {
    await fill(async (items) => {
      const parts = Array.from(batchesOf(items, size), (batch) => serialize(batch))
      for (const { length } of parts) lengths.push(length)
      await file.appendFile(Buffer.concat(parts))
    })
    let position = 0
    for (const length of lengths) {
      yield deserialize((await file.read(Buffer.alloc(length), 0, length, position)).buffer)
      position += length
    }
  } finally {
    await file.close()
    await rm(path, { force: true })
  }
}

/**
 * The records of a list, a batch at a time. One query first notes their keys in a file, in order, or without a key the
 * whole rows. So however slowly they are taken, no connection waits, and no write makes a row slip or repeat.
 */
export async function* recordsInBatches(
  rows: RowSet,
  { sorts, only, size }: { sorts: readonly Sort[]; only: readonly string[] | undefined; size: number },
): AsyncGenerator<Row[]> {
  const { definition, viewer } = rows
  if (definition.key.length === 0) {
    for await (const batch of throughFile<Row>(size, (add) => rows.scan({ sorts }, add)))
      yield storedRecords(definition, batch, viewer.identity)
    return
  }
  const paramOf = (row: Row): string => rowParam(definition, row)
  const noted = throughFile<string>(size, (add) =>
    rows.scan({ sorts, only: definition.key }, (keys) => add(keys.map(paramOf))),
  )
  for await (const params of noted) {
    const records = await rows.where(whereParams(definition, params)).records({ only })
    const byParam = new Map(records.map((record) => [paramOf(record), record]))
    yield params.map((param) => byParam.get(param)).filter((record) => record !== undefined)
  }
}
