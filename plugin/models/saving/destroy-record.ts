import { isRefusedWrite } from '../../stores/refused-write.js'
import type { Row } from '../../stores/store.js'
import { type Definition, definitionOf } from '../definition.js'
import { InvalidQuery, RecordInUse } from '../errors.js'
import { whereRecord } from '../reading/where-key.js'
import { isStored } from '../records.js'
import { FileChanges } from './file-changes.js'
import { requireOneRow, requireWritable } from './write-guards.js'

export async function destroyRecord(definition: Definition, record: Row): Promise<void> {
  const { name, store } = definition
  if (definitionOf(record) !== definition || !isStored(record)) {
    throw new InvalidQuery(name, 'it can destroy only its own saved records. Get one from its find().')
  }
  await requireWritable(definition)
  try {
    await store.transaction(async () => {
      const files = new FileChanges()
      await files.noteDeleted(definition, [record])
      requireOneRow(definition, await store.delete(whereRecord(definition, record)))
      await files.settle(store)
    })
  } catch (error) {
    if (!isRefusedWrite(error)) throw error
    throw Object.assign(new RecordInUse(name, { cause: error }), { explanation: error.explanation })
  }
}
