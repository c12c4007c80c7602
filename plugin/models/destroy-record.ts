import type { Definition } from './definition.js'
import { RecordInUse } from './errors.js'
import { isRefusedWrite } from './refused-write.js'
import type { Row } from './store.js'
import { filtersOf } from './where.js'

export async function destroyRecord({ name, store }: Definition, record: Row): Promise<void> {
  try {
    await store.transaction(() => store.delete(filtersOf(name, { id: record.id as string })))
  } catch (error) {
    throw isRefusedWrite(error) ? new RecordInUse(name, { cause: error }) : error
  }
}
