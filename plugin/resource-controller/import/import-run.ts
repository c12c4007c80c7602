import { createHash } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { type FormErrors, fieldError } from '../../../views-runtime/fields/form-errors.js'
import { keyParam } from '../../../views-runtime/records/key.js'
import { readingActions } from '../../access/access.js'
import { writableFields } from '../../access/fields.js'
import { ruledValues } from '../../access/route-writer.js'
import { batchesOf, rowParam, whereParams } from '../../models/reading/keys.js'
import { loadAssociations, loadForSchema } from '../../models/reading/load-associations.js'
import { ownColumns, storedRecord, storedValues } from '../../models/records.js'
import { Refusal } from '../../models/refusal.js'
import type { Change } from '../../models/writing/change.js'
import { readingAsView } from '../../requests/preload.js'
import { type Criterion, isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import { runAfterCommit } from '../actions/after-write.js'
import { saveUnderRules } from '../actions/save.js'
import type { Exchange } from '../exchange.js'
import { foundAmong } from '../lists/bulk-run.js'
import { wholeLabel } from '../lists/export-columns.js'
import { buildRecord } from '../load-record.js'
import type { CellReading, ColumnReader, ShownValue } from './column-reader.js'
import { matchedBy } from './columns.js'
import { isBlank, type SheetRow } from './sheet.js'

const batchSize = 250
/** So many changed rows and errors are listed. All are counted. */
export const maxListed = 100
/** Other requests get their turn after so many milliseconds. */
const maxBusyTime = 20

/** A column that goes into a field, with its place in a row. */
export interface MappedColumn {
  readonly index: number
  readonly reader: ColumnReader
}

export interface RowError {
  readonly row: number
  readonly errors: FormErrors
}

export interface RowChange {
  readonly row: number
  /** That of the record. Undefined for a new one. */
  readonly name: string | undefined
  readonly fields: readonly { field: string; before?: ShownValue; after: ShownValue }[]
}

interface Entry extends MappedColumn {
  readonly reading: CellReading
}

/** A row of the sheet, as far as it could be read. */
interface ReadRow extends SheetRow {
  readonly entries: readonly Entry[]
  /** The values that may tell its record: those of the cells, and those that the route fixes. */
  readonly values: Row
}

/** The records that have some values in the same columns. */
interface Matches {
  readonly visible: Map<string, Row[]>
  /** For other values that are in use, the code of their error. */
  readonly taken: Map<string, string>
}

/** Undefined unless there is a value in each of the columns. */
function identity(columns: readonly string[], values: Row): string | undefined {
  const own = columns.map((name) => values[name] ?? '')
  return own.length > 0 && !own.includes('') ? keyParam(own) : undefined
}

const hasValue = (reading: CellReading): reading is { value: unknown } =>
  typeof reading === 'object' && 'value' in reading

/** One import: `plan` finds out what each row would do, and `write` does that. */
export class ImportRun {
  readonly counts = { created: 0, updated: 0, unchanged: 0, invalid: 0 }
  readonly changes: RowChange[] = []
  readonly errors: RowError[] = []
  /** The columns whose question must be answered first. */
  readonly doubtful = new Set<ColumnReader>()
  readonly #digest = createHash('sha256')
  /** By record, or by the identity of a new one, the first row that is about it. */
  readonly #seen = new Map<string, number>()
  /** What is to be saved. After that, `param` is set for new records too. */
  readonly #saves: { row: number; param: string | undefined; sent: Row }[] = []
  readonly #exchange: Exchange
  readonly #by: readonly string[]
  #forNew: Exchange
  #busySince = performance.now()

  constructor(
    exchange: Exchange,
    readonly columns: readonly MappedColumn[],
  ) {
    this.#exchange = exchange
    this.#forNew = exchange
    this.#by = matchedBy(exchange)
  }

  /** Tells this plan from any other. It is made only of what the user may see. */
  get digest(): string {
    return this.#digest.copy().digest('base64url').slice(0, 22)
  }

  /** Writes nothing, and runs no hook. With `lock`, the records stay as they were found until the transaction ends. */
  async plan(rows: readonly SheetRow[], lock: boolean): Promise<void> {
    const { fixed, rules, visit } = this.#exchange
    this.#forNew = {
      ...this.#exchange,
      fixed: { ...fixed, ...(await ruledValues(visit.access, rules, true)) },
    }
    for (const batch of batchesOf(rows, batchSize))
      await this.#planRows(
        batch.map((row) => this.#read(row)),
        lock,
      )
  }

  #read(row: SheetRow): ReadRow {
    const entries = this.columns
      .filter(({ index }) => row.cells[index] !== undefined)
      .map((column) => ({ ...column, reading: column.reader.read(row.cells[column.index]) }))
    const values = entries.map(({ reader, reading }) => [
      reader.target.name,
      hasValue(reading) ? reading.value : null,
    ])
    return { ...row, entries, values: { ...this.#forNew.fixed, ...Object.fromEntries(values) } }
  }

  /** SQLite answers without ever letting another request in. */
  async #pause(): Promise<void> {
    if (performance.now() - this.#busySince < maxBusyTime) return
    await nextTurn()
    this.#busySince = performance.now()
  }

  /** Visible records, with all that a save and a comparison read. */
  async #load(where: readonly Criterion[], lock = false): Promise<Row[]> {
    const { definition, options, rows, visit } = this.#exchange
    const records = await rows.allowing(readingActions, where).records({ lock })
    const compared = this.columns.flatMap(({ reader }) => reader.exported.include ?? [])
    await loadAssociations(visit.access, definition, records, [
      ...compared,
      ...[options.include ?? []].flat(),
    ])
    await loadForSchema(visit.access, definition, records)
    return records
  }

  async #find(columns: readonly string[], rows: readonly ReadRow[], lock: boolean): Promise<Matches> {
    const access = this.#exchange.rows
    const matches: Matches = { visible: new Map(), taken: new Map() }
    const idOf = (values: Row): string => identity(columns, values) as string
    const among = (some: readonly ReadRow[]): Criterion[] =>
      columns.map((name) => isAmong(name, [...new Set(some.map(({ values }) => values[name]))]))
    const named = rows.filter(({ values }) => idOf(values) !== undefined)
    for (const record of named.length > 0 ? await this.#load(among(named), lock) : [])
      matches.visible.set(idOf(record), [...(matches.visible.get(idOf(record)) ?? []), record])
    const others = among(named.filter(({ values }) => !matches.visible.has(idOf(values))))
    if (named.every(({ values }) => matches.visible.has(idOf(values)))) return matches
    for (const row of await access.valuesInUse(columns, others)) matches.taken.set(idOf(row), 'taken')
    if (access.definition.options.softDelete)
      for (const row of await access.inTrash().allowing(readingActions, others).rows({ only: columns }))
        matches.taken.set(idOf(row), 'taken_in_trash')
    return matches
  }

  async #planRows(rows: readonly ReadRow[], lock: boolean): Promise<void> {
    const byKey = await this.#find(this.#exchange.definition.key, rows, lock)
    const byValue = await this.#find(this.#by, rows, lock)
    for (const row of rows) {
      await this.#attempt(row.number, async () => {
        if (row.isBroken) throw new Refusal('', 'broken_row')
        return this.#planRow(row, await this.#recordOf(row, byKey, byValue), lock)
      })
    }
  }

  /** Notes the errors that some work gives or throws for a row. */
  async #attempt(row: number, work: () => Promise<FormErrors | undefined>): Promise<void> {
    const locale = this.#exchange.visit.language.tag
    const errors = await work().catch((error) => {
      if (error instanceof Refusal) return error.errorsIn(locale)
      if (error?.statusCode === 403 || error?.statusCode === 404)
        return { '': [fieldError('forbidden_row', locale)] }
      throw error
    })
    if (errors && ++this.counts.invalid <= maxListed) this.errors.push({ row, errors })
    await this.#pause()
  }

  /** The entries of a row that say something else than its record holds. */
  #edits({ cells }: SheetRow, entries: readonly Entry[], record: Row): Promise<Entry[]> {
    return readingAsView(this.#exchange.visit, ImportRun, { record }, () =>
      entries.filter(({ index, reader, reading }) =>
        reader.target.isSecret ? !isBlank(cells[index]) : !reader.isHeldBy(record, cells[index], reading),
      ),
    )
  }

  /** Undefined for a row that is new. */
  async #recordOf(row: ReadRow, byKey: Matches, byValue: Matches): Promise<Row | undefined> {
    const { definition } = this.#exchange
    const [key, value] = [identity(definition.key, row.values), identity(this.#by, row.values)]
    const [keyed] = byKey.visible.get(key as string) ?? []
    // Another system's ids mean nothing here. So beside `by`, the key counts only where the two agree.
    const matching = row.entries.filter(({ reader }) => this.#by.includes(reader.target.name))
    if (keyed && (await this.#edits(row, matching, keyed)).length === 0) return keyed
    const [columns, id, { visible, taken }] =
      matching.length > 0 ? [this.#by, value, byValue] : [definition.key, key, byKey]
    if (id === undefined) return undefined
    const field = columns.at(-1) as string
    const [record, second] = visible.get(id) ?? []
    if (second) throw new Refusal(field, 'ambiguous')
    if (record) return record
    const choosesKey = row.entries.some(
      ({ reader: { target } }) => target.name === field && target.isWritable,
    )
    if (matching.length === 0 && !choosesKey) throw new Refusal(field, 'no_record')
    if (taken.has(id)) throw new Refusal(field, taken.get(id) as string)
    return undefined
  }

  #claim(id: string, row: number, columns: readonly string[]): void {
    const first = this.#seen.get(id) ?? row
    if (first !== row) throw new Refusal(columns.at(-1) ?? '', 'repeated', undefined, { row: first })
    this.#seen.set(id, row)
  }

  /** What a form would send for some entries, or their errors. Neither, where one of them is in doubt. */
  async #input(
    entries: readonly Entry[],
    record: Row | undefined,
  ): Promise<{ sent?: Row; errors?: FormErrors }> {
    const { rules, visit } = this.#exchange
    const permitted = await writableFields(visit.access, rules, record ? 'update' : 'create', record)
    const sent: Row = {}
    const errors: Record<string, FormErrors[string]> = {}
    for (const { reader, reading } of entries) {
      const { name } = reader.target
      if (reading === 'doubtful') this.doubtful.add(reader)
      else if ('error' in reading) errors[name] = [reading.error]
      else if (permitted?.includes(name) === false)
        errors[name] = [fieldError('not_writable', visit.language.tag)]
      else Object.assign(sent, reader.input(reading.value))
    }
    if (Object.keys(errors).length > 0) return { errors }
    return entries.some(({ reading }) => reading === 'doubtful') ? {} : { sent }
  }

  /** The entries that a row is to write. A cell that tells its record counts too, if it cannot be read. */
  async #entriesToWrite(row: ReadRow, record: Row | undefined): Promise<Entry[]> {
    const { definition } = this.#exchange
    const isForeignId = (name: string): boolean =>
      this.columns.some(({ reader }) => this.#by.includes(reader.target.name)) && !this.#by.includes(name)
    const own = row.entries.filter(({ reader: { target }, reading }) =>
      target.isWritable
        ? definition.takes(target.name, !!record)
        : !hasValue(reading) && !isForeignId(target.name),
    )
    return record ? this.#edits(row, own, record) : own.filter(({ index }) => !isBlank(row.cells[index]))
  }

  async #planRow(row: ReadRow, record: Row | undefined, lock: boolean): Promise<FormErrors | undefined> {
    const { definition, rows, visit } = this.#exchange
    const { key } = definition
    const by = identity(this.#by, row.values) === undefined ? key : this.#by
    if (record) this.#claim(rowParam(definition, record), row.number, by)
    else if (identity(by, row.values)) this.#claim(`new ${identity(by, row.values)}`, row.number, by)
    const entries = await this.#entriesToWrite(row, record)
    if (record && entries.length === 0) return void this.counts.unchanged++
    if (record) await this.#admit(record)
    const { sent, errors } = await this.#input(entries, record)
    if (!sent) return errors

    let change: Change | undefined
    const outcome = await this.#save(record, sent, (planned) => {
      change = planned
    })
    if (outcome.errors) return outcome.errors
    const { values = {}, set = {} } = change as Change
    // The schema may spell a value otherwise than the file does, as in capitals.
    const spelled = { ...row.values, ...Object.fromEntries(this.#by.map((name) => [name, values[name]])) }
    if (
      !record &&
      by === this.#by &&
      (identity(by, spelled) ?? identity(by, row.values)) !== identity(by, row.values)
    )
      return void (await this.#planRows([{ ...row, values: spelled }], lock))
    if (
      record &&
      !(await rows.allows('update', storedRecord(definition, { ...storedValues(record), ...values })))
    )
      throw new Refusal('', 'forbidden_row')

    const described = await readingAsView(visit, this.#planRow, { record }, () =>
      this.#describe(row, record, entries, values, set),
    )
    if (record && described.fields.length === 0) return void this.counts.unchanged++
    const param = record && rowParam(definition, record)
    this.counts[record ? 'updated' : 'created']++
    if (this.changes.length < maxListed) this.changes.push(described)
    if (lock) this.#saves.push({ row: row.number, param, sent })
    const written = entries.map(({ reader, index }) => [
      reader.target.name,
      reader.show(row.values[reader.target.name]).text,
      index,
    ])
    this.#digest.update(
      JSON.stringify([row.number, param, written, described.fields.map(({ before }) => before?.text)]),
    )
    return undefined
  }

  #describe(
    row: ReadRow,
    record: Row | undefined,
    entries: readonly Entry[],
    values: Row,
    set: Row,
  ): RowChange {
    const fields = entries.flatMap(({ reader }) => {
      const { name: field, isSecret } = reader.target
      const value = Object.hasOwn(values, field) ? (values[field] ?? null) : row.values[field]
      if (Object.hasOwn(set, field)) return []
      if (isSecret) return { field, after: { text: '•••', content: '•••' } }
      if (record && reader.isSame(value, record)) return []
      return { field, before: record && reader.showStored(record), after: reader.show(value) }
    })
    return { row: row.number, name: record && wholeLabel(this.#exchange.visit, record), fields }
  }

  /** Asks what a request for the record's own form would be asked. */
  async #admit(record: Row): Promise<void> {
    const isAllowed = await this.#exchange.rows.allows('update', record)
    if (!isAllowed || (await foundAmong(this.#exchange, 'update', [record])).length === 0)
      throw new Refusal('', 'forbidden_row')
  }

  /** With `onPlanned`, it only checks. */
  async #save(
    record: Row | undefined,
    sent: Row,
    onPlanned?: (change: Change) => void,
  ): ReturnType<typeof saveUnderRules> {
    const exchange = record ? this.#exchange : this.#forNew
    const { definition, request, scope } = exchange
    scope.record = undefined
    request.r.resource = record ?? (await buildRecord(exchange))
    // A form for a new record sends its empty controls too, where nothing else fills them.
    const blanks = record ? [] : this.#blanks(ownColumns(definition, request.r.resource))
    return saveUnderRules(
      exchange,
      record ? 'update' : 'create',
      { ...Object.fromEntries(blanks), ...sent },
      {
        check: onPlanned,
        isDryRun: onPlanned !== undefined,
      },
    )
  }

  #blanks(built: Row): [string, unknown][] {
    return [...this.#exchange.definition.fields].flatMap(([name, { type, optional, nullable }]) => {
      const reader = this.columns.find((column) => column.reader.target.name === name)?.reader
      if (optional || built[name] !== undefined || !(reader || nullable)) return []
      return [[name, type === 'boolean' && !nullable ? false : '']]
    })
  }

  /** Saves the rows of a plan that was made with `lock`. Where that leaves errors, its transaction must be undone. */
  async write(): Promise<void> {
    const { definition, options } = this.#exchange
    for (const batch of batchesOf(this.#saves, batchSize)) {
      const records = await this.#recordsOf(batch)
      for (const save of batch) {
        await this.#attempt(save.row, async () => {
          const record = records.get(save.param as string)
          if (save.param !== undefined && !record) throw new Refusal('', 'forbidden_row')
          const saved = await this.#save(record, save.sent)
          if (options.afterCommit && !saved.errors) save.param = rowParam(definition, saved.record)
          return saved.errors
        })
        if (this.errors.length === maxListed) return
      }
    }
  }

  async #recordsOf(saves: readonly { param: string | undefined }[]): Promise<Map<string, Row>> {
    const { definition } = this.#exchange
    const params = saves.flatMap(({ param }) => param ?? [])
    const records = params.length > 0 ? await this.#load(whereParams(definition, params)) : []
    return new Map(records.map((record) => [rowParam(definition, record), record]))
  }

  /** Runs the step `afterCommit` for each saved record. */
  async afterCommit(): Promise<void> {
    const { options, request } = this.#exchange
    for (const batch of batchesOf(options.afterCommit ? this.#saves : [], batchSize)) {
      for (const record of (await this.#recordsOf(batch)).values()) {
        request.r.resource = record
        await runAfterCommit(this.#exchange)
        await this.#pause()
      }
    }
  }
}
