import { createHash } from 'node:crypto'
import { type FormErrors, fieldError } from '../../../views-runtime/fields/form-errors.js'
import { errorMessages } from '../../../views-runtime/forms/messages.js'
import { writableFields } from '../../access/fields.js'
import { forbidden } from '../../access/route-access.js'
import { batchesOf, rowParam } from '../../models/reading/keys.js'
import { storedRecord, storedValues } from '../../models/records.js'
import { Refusal } from '../../models/refusal.js'
import type { Change } from '../../models/writing/change.js'
import { readingAsView } from '../../requests/preload.js'
import type { Row } from '../../stores/store.js'
import { foundAmong } from '../lists/bulk-run.js'
import { wholeLabel } from '../lists/export-columns.js'
import { type ColumnReader, masked, type ShownValue } from './column-reader.js'
import { matchedBy } from './columns.js'
import { type Entry, editsAmong, identity, matchRows, type ReadRow, readRow } from './matching.js'
import { batchSize, type Records } from './records.js'
import { isBlank, type SheetRow } from './sheet.js'

/** So many changed rows and errors are listed. All are counted. */
export const maxListed = 100

/** So many entries of one cell are named in its errors. */
const maxQuoted = 5

interface RowChange {
  readonly row: number
  /** That of the record. Undefined for a new one. */
  readonly name: string | undefined
  readonly fields: readonly { field: string; before?: ShownValue; after: ShownValue }[]
}

export interface PlannedSave {
  readonly row: number
  /** That of the record's key. Undefined for a new one. */
  readonly param: string | undefined
  readonly sent: Row
}

/** What each row of a sheet would do. Making it writes nothing, and runs no hook. */
export class Plan {
  readonly counts = { created: 0, updated: 0, unchanged: 0, invalid: 0 }
  readonly changes: RowChange[] = []
  readonly errors: { readonly row: number; readonly errors: FormErrors }[] = []
  /** The columns whose question must be answered first. */
  readonly doubtful = new Set<ColumnReader>()
  /** Empty unless the plan `isFinal`. */
  readonly saves: PlannedSave[] = []
  readonly #digest = createHash('sha256')
  /** By record, or by the identity of a new one, the first row that is about it. */
  readonly #firstRows = new Map<string, number>()

  private constructor(
    readonly records: Records,
    /** Whether it is to be carried out. Its records are then locked until the transaction ends. */
    readonly isFinal: boolean,
  ) {}

  static async of(records: Records, rows: readonly SheetRow[], isFinal = false): Promise<Plan> {
    const plan = new Plan(records, isFinal)
    for (const batch of batchesOf(rows, batchSize)) await plan.#add(batch.map((row) => readRow(records, row)))
    return plan
  }

  get isReady(): boolean {
    return this.doubtful.size + this.counts.invalid === 0
  }

  /** Tells this plan from any other. It is made only of what the user may see. */
  get digest(): string {
    return this.#digest.copy().digest('base64url').slice(0, 22)
  }

  refuse(row: number, errors: FormErrors): void {
    if (++this.counts.invalid <= maxListed) this.errors.push({ row, errors })
  }

  async #add(rows: readonly ReadRow[], isRespelled = false): Promise<void> {
    const recordOf = await matchRows(this.records, rows, this.isFinal)
    for (const row of rows) {
      const errors = await this.records.errorsOf(async () => {
        if (row.isBroken) throw new Refusal('', 'broken_row')
        const record = await recordOf(row)
        this.#claim(row, record)
        return record ? this.#update(row, record) : this.#create(row, isRespelled)
      })
      if (errors) this.refuse(row.number, this.#withEntries(row, errors))
    }
  }

  /** A cell may hold a long list, so its errors quote the entries at fault. */
  #withEntries({ entries }: ReadRow, errors: FormErrors): FormErrors {
    const { visit, place } = this.records.exchange
    const quoted = { ...errors }
    for (const { reader, cell } of entries) {
      const { name, isSecret } = reader.target
      const [first] = errors[name] ?? []
      const faults = typeof first === 'object' && !isSecret ? reader.faultyEntries(cell, first) : []
      if (faults.length === 0) continue
      quoted[name] = faults.slice(0, maxQuoted).map(({ entry, error }) => {
        const [message] = errorMessages({ scope: visit.scope, place }, name, [error])
        return fieldError('in_entry', visit.language.tag, {
          entry: entry.replace(/(?<=^.{80}).+/su, '…'),
          message,
        })
      })
    }
    return quoted
  }

  /** No two rows may be about one record. */
  #claim({ number, values }: ReadRow, record: Row | undefined): void {
    const { exchange } = this.records
    const columns = [matchedBy(exchange), exchange.definition.key].find((each) => identity(each, values))
    if (!columns) return
    const id = record ? `saved ${rowParam(exchange.definition, record)}` : `new ${identity(columns, values)}`
    const first = this.#firstRows.get(id) ?? number
    if (first !== number) throw new Refusal(columns.at(-1) as string, 'repeated', undefined, { row: first })
    this.#firstRows.set(id, number)
  }

  async #create(row: ReadRow, isRespelled: boolean): Promise<FormErrors | undefined> {
    const by = matchedBy(this.records.exchange)
    const entries = row.entries.filter(({ reader, cell }) => reader.target.isWritable && !isBlank(cell))
    return this.#check(row, undefined, entries, async ({ values = {} }) => {
      // The schema may spell a value of `by` otherwise than the file does, as in capitals. That may be a record's.
      const spelled = Object.fromEntries(by.map((name) => [name, values[name] ?? row.values[name]]))
      const [given, saved] = [identity(by, row.values), identity(by, spelled)]
      if (isRespelled || given === undefined || given === saved) return true
      await this.#add([{ ...row, values: { ...row.values, ...spelled } }], true)
      return false
    })
  }

  async #update(row: ReadRow, record: Row): Promise<FormErrors | undefined> {
    const { exchange } = this.records
    const { definition, rows, visit } = exchange
    const writable = row.entries.filter(
      ({ reader: { target } }) => target.isWritable && definition.takes(target.name, true),
    )
    const entries = await editsAmong(exchange, writable, record)
    if (entries.length === 0) return void this.counts.unchanged++
    if (
      !(await rows.allows('update', record)) ||
      (await foundAmong(exchange, 'update', [record])).length === 0
    )
      throw forbidden(visit)
    return this.#check(row, record, entries, async ({ values }) => {
      if (await rows.allows('update', storedRecord(definition, { ...storedValues(record), ...values })))
        return true
      throw forbidden(visit)
    })
  }

  /** Runs a row's save dry, and notes it if it `stands`. */
  async #check(
    row: ReadRow,
    record: Row | undefined,
    entries: readonly Entry[],
    stands: (change: Change) => Promise<boolean>,
  ): Promise<FormErrors | undefined> {
    const { rules, visit } = this.records.exchange
    const permitted = await writableFields(visit.access, rules, record ? 'update' : 'create', record)
    const sent: Row = {}
    const unreadable: Record<string, FormErrors[string]> = {}
    for (const { reader, reading } of entries) {
      const { name } = reader.target
      if (reading === 'doubtful') this.doubtful.add(reader)
      else if ('error' in reading) unreadable[name] = [reading.error]
      else if (permitted?.includes(name) === false)
        unreadable[name] = [fieldError('not_writable', visit.language.tag)]
      else Object.assign(sent, reader.input(reading.value))
    }
    const isRead = Object.keys(unreadable).length === 0
    if (entries.some(({ reading }) => reading === 'doubtful')) return isRead ? undefined : unreadable

    let change!: Change
    const { errors } = await this.records.save(record, sent, (planned) => {
      change = planned
    })
    if (errors || !isRead) return { ...errors, ...unreadable }
    if (!(await stands(change))) return undefined
    const describe = (): RowChange => this.#describe(row, record, entries, change)
    this.#note(record ? await readingAsView(visit, Plan, { record }, describe) : describe(), record, sent)
    return undefined
  }

  #describe(
    row: ReadRow,
    record: Row | undefined,
    entries: readonly Entry[],
    { values = {}, set = {} }: Change,
  ): RowChange {
    const fields = entries.flatMap(({ reader }) => {
      const { name: field, isSecret } = reader.target
      const value = Object.hasOwn(values, field) ? (values[field] ?? null) : row.values[field]
      if (Object.hasOwn(set, field)) return []
      if (isSecret) return { field, after: masked }
      if (record && reader.isSame(value, record)) return []
      return { field, before: record && reader.showStored(record), after: reader.show(value) }
    })
    return { row: row.number, name: record && wholeLabel(this.records.exchange.visit, record), fields }
  }

  #note(change: RowChange, record: Row | undefined, sent: Row): void {
    const isUnchanged = record && change.fields.length === 0
    this.counts[isUnchanged ? 'unchanged' : record ? 'updated' : 'created']++
    if (isUnchanged) return
    const save = {
      row: change.row,
      param: record && rowParam(this.records.exchange.definition, record),
      sent,
    }
    if (this.changes.length < maxListed) this.changes.push(change)
    if (this.isFinal) this.saves.push(save)
    const facts = [save, change.fields.map(({ before }) => before?.text)]
    this.#digest.update(
      JSON.stringify(facts, (_, value) => (typeof value === 'bigint' ? String(value) : value)),
    )
  }
}
