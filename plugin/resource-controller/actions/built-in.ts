import { RouteWriter } from '../../access/route-writer.js'
import type { Definition } from '../../models/definition.js'
import { destroyRecord, restoreRecord } from '../../models/writing/write.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'
import type { Action } from './action.js'

const writerFor = ({ rows, rules }: Exchange, action: string): RouteWriter =>
  new RouteWriter(rows, rules, action)

/** `destroy`, and for a model with a trash the two ways out of that. */
export function builtInActions(definition: Definition): Action[] {
  const hasTrash = definition.options.softDelete !== undefined
  const destroy: Action = {
    name: 'destroy',
    standsFor: 'destroy',
    deletes: !hasTrash,
    removes: true,
    run: (exchange, { record, review }) =>
      destroyRecord(writerFor(exchange, 'destroy'), definition, record as Row, { review }),
  }
  const restore: Action = {
    name: 'restore',
    standsFor: 'update',
    isForTrashed: true,
    run: (exchange, { record }) => restoreRecord(writerFor(exchange, 'restore'), definition, record as Row),
  }
  const purge: Action = {
    ...destroy,
    name: 'purge',
    isForTrashed: true,
    deletes: true,
    run: (exchange, { record, review }) =>
      destroyRecord(writerFor(exchange, 'purge'), definition, record as Row, { review, isPermanent: true }),
  }
  return hasTrash ? [destroy, restore, purge] : [destroy]
}
