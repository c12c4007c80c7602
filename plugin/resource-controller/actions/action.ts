import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { ActionTraits } from '../../../views-runtime/core/place.js'
import { RecordNotFound } from '../../models/errors.js'
import type { Cascade } from '../../models/writing/cascade.js'
import { lockRecord } from '../../models/writing/lock-change.js'
import { rereadIfThere, transaction } from '../../models/writing/write.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'
import { withAssociations } from '../load-record.js'
import type { ResourceAction } from '../options.js'

/**
 * The Action seam: what an action acts on, the input that it asks for, and what it does. Its button, its question or
 * form, its refusals, its JSON and its bulk form all follow from this.
 */
export interface Action extends ActionTraits {
  readonly name: string
  readonly schema?: StandardSchemaV1
  /** Whether it deletes its record for good, which may take other rows along. */
  readonly deletes?: boolean
  /** Whether its record is gone from the list afterwards. */
  readonly removes?: boolean
  /** Locks the record, if there is one, and asks the ability about it again. It gives the record, unless that is gone, or else what JSON is to show. */
  run(exchange: Exchange, call: ActionCall): Promise<unknown>
}

export interface ActionCall {
  /** Undefined for an action on the collection. */
  readonly record: Row | undefined
  readonly input: unknown
  /** For one that `deletes`: sees the rows that would go too, and may throw. */
  readonly review?: (cascade: Cascade) => void
}

/** One of the app's own, from the option `actions`. */
export function appAction(name: string, own: ResourceAction<Row, unknown>): Action {
  return {
    name,
    schema: own.schema,
    run: (exchange, { record, input }) =>
      transaction(exchange.definition, async () => {
        const { definition, request, rows } = exchange
        if (!record) return own.run(request, undefined as never, input as never)
        const locked = await lockRecord(definition, record)
        if (!locked) throw new RecordNotFound(definition.name)
        await rows.admit(name, locked)
        request.r.resource = await withAssociations(exchange, locked)
        await own.run(request, locked, input as never)
        return rereadIfThere(definition, locked)
      }),
  }
}
