import { type Definition, definitionOf } from './definition.js'
import { InvalidQuery, RecordInUse } from './errors.js'
import { isStored } from './records.js'
import { isRefusedWrite } from './refused-write.js'
import type { Row } from './store.js'
import { filtersOf } from './where.js'

export async function destroyRecord(definition: Definition, record: Row): Promise<void> {
  const { name, store } = definition
  if (definitionOf(record) !== definition || !isStored(record)) {
    throw new InvalidQuery(name, 'it can destroy only its own saved records. Get one from its find().')
  }
  try {
    await store.transaction(() => store.delete(filtersOf(name, { id: record.id as string })))
  } catch (error) {
    throw isRefusedWrite(error) ? new RecordInUse(name, { cause: error }) : error
  }
}
