import { setImmediate as nextTurn } from 'node:timers/promises'
import { type FormErrors, fieldError } from '../../../views-runtime/fields/form-errors.js'
import { readingActions } from '../../access/access.js'
import { RouteWriter, ruledValues } from '../../access/route-writer.js'
import { loadAssociations, loadForSchema } from '../../models/reading/load-associations.js'
import { Refusal } from '../../models/refusal.js'
import type { Change } from '../../models/writing/change.js'
import type { Criterion } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import { saveUnderRules } from '../actions/save.js'
import type { Exchange } from '../exchange.js'
import { buildRecord } from '../load-record.js'
import type { ColumnReader } from './column-reader.js'

/** So many whole records are in memory at a time. */
export const batchSize = 200
/** Other requests get their turn after so many milliseconds. */
const maxBusyTime = 20

/** How an import reads and saves its records: as a request for each one's own form would. */
export class Records {
  readonly #creator: RouteWriter
  readonly #updater: RouteWriter
  #busySince = performance.now()

  private constructor(
    readonly exchange: Exchange,
    /** The same, with the values that a new record must start with. */
    readonly forNew: Exchange,
    readonly readers: readonly ColumnReader[],
  ) {
    this.#creator = new RouteWriter(exchange.rows, exchange.rules, 'create')
    this.#updater = new RouteWriter(exchange.rows, exchange.rules, 'update')
  }

  static async open(exchange: Exchange, readers: readonly ColumnReader[]): Promise<Records> {
    const fixed = { ...exchange.fixed, ...(await ruledValues(exchange.visit.access, exchange.rules, true)) }
    return new Records(exchange, { ...exchange, fixed }, readers)
  }

  async visible(where: readonly Criterion[], lock = false): Promise<Row[]> {
    return this.complete(await this.exchange.rows.allowing(readingActions, where).records({ lock }))
  }

  /** Loads what steps, saves and comparisons read. */
  async complete(records: Row[]): Promise<Row[]> {
    const { definition, options, visit } = this.exchange
    const compared = this.readers.flatMap(({ exported }) => exported.include ?? [])
    await loadAssociations(visit.access, definition, records, compared)
    await loadAssociations(visit.access, definition, records, options.include)
    await loadForSchema(visit.access, definition, records)
    return records
  }

  /** The form of a new record sends its empty controls too, which matters where the schema has no default. */
  #emptyControls(built: Row): Row {
    const empty = [...this.exchange.definition.fields].flatMap(([name, { type, optional, nullable }]) => {
      const isSent = nullable || this.readers.some(({ target }) => target.name === name)
      if (optional || built[name] !== undefined || !isSent) return []
      return [[name, type === 'boolean' && !nullable ? false : '']]
    })
    return Object.fromEntries(empty)
  }

  /** Without a record it creates one. With `onPlanned` it is a dry run, which only tells what it would write. */
  async save(
    record: Row | undefined,
    sent: Row,
    onPlanned?: (change: Change) => void,
  ): ReturnType<typeof saveUnderRules> {
    const { request, scope } = this.exchange
    const steps = { check: onPlanned, isDryRun: onPlanned !== undefined, isBare: true }
    try {
      request.r.resource = record ?? (await buildRecord(this.forNew))
      if (record) return await saveUnderRules(this.exchange, this.#updater, sent, steps)
      return await saveUnderRules(
        this.forNew,
        this.#creator,
        { ...this.#emptyControls(request.r.resource), ...sent },
        steps,
      )
    } finally {
      scope.record = undefined
    }
  }

  /** The errors that the work for one row gives or throws. */
  async errorsOf(work: () => Promise<FormErrors | undefined>): Promise<FormErrors | undefined> {
    const locale = this.exchange.visit.language.tag
    // SQLite answers without ever letting another request in.
    if (performance.now() - this.#busySince > maxBusyTime) {
      await nextTurn()
      this.#busySince = performance.now()
    }
    return work().catch((error) => {
      if (error instanceof Refusal) return error.errorsIn(locale)
      if (error?.statusCode !== 403 && error?.statusCode !== 404) throw error
      return { '': [fieldError('forbidden_row', locale)] }
    })
  }
}
