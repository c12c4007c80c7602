import { countedBy } from '../../views-runtime/records/model.js'
import { publicValues } from '../models/defining/public-values.js'
import { type Association, type Definition, definitionOf } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { joinsOf } from '../models/reading/criteria.js'
import { batchesOf, rowParam, whereParams } from '../models/reading/keys.js'
import { countAssociated, read } from '../models/reading/read.js'
import { attach, collectionOf, copyRecord, holds, idsOf, isStored, readerOf } from '../models/records.js'
import { groupedByModel, isRecord, type Opens, recordsIn, replaceRecords } from '../models/records-in.js'
import { system } from '../models/viewer.js'
import type { Criterion } from '../stores/joins/criterion.js'
import type { Row } from '../stores/store.js'
import type { Access } from './access.js'
import { HiddenRecordError } from './errors.js'
import { RouteAccess } from './route-access.js'

/** JSON is made of any object's own values, unless it has a `toJSON`. */
const opensForJson: Opens = (value) => !('toJSON' in value) && !ArrayBuffer.isView(value)

export function holdsRecords(json: unknown): boolean {
  return recordsIn(json, opensForJson).length > 0
}

const modelOfRecord = (record: Row): Definition => definitionOf(record) as Definition

/** The associations that have been loaded into a record, each with its records. */
function loadedIn(record: Row): [Association, Row[]][] {
  const loaded: [Association, Row[]][] = []
  for (const association of modelOfRecord(record).associations.values()) {
    const held = holds(record, association.name) && record[association.name]
    if (held) loaded.push([association, (Array.isArray(held) ? held : [held]).filter(isRecord)])
  }
  return loaded
}

/**
 * A model's own methods see every row, and so the records that an action hands to a view or a client are checked on
 * their way out. Those that the Read seam has given to this request take no query.
 */
export class Screening {
  readonly #access: Access
  readonly #revealed = new WeakSet<object>()
  #admitted: Row | undefined

  constructor(access: Access) {
    this.#access = access
  }

  /** The path's record may be shown, whatever the action makes of it. */
  admit(record: Row | undefined): void {
    this.#admitted = record
  }

  /** `r.reveal` */
  reveal(value: unknown): void {
    for (const record of recordsIn(value, opensForJson)) this.#revealed.add(record)
  }

  /** For a view. A hidden record in a list is an error; one that the app names alone is shown. */
  async forView<T>(given: T, resource?: object): Promise<T> {
    if (!this.#access.hidesRows) return given
    if (isRecord(resource) && (await this.#hiddenOf([resource], true)).length > 0)
      throw new RecordNotFound(modelOfRecord(resource).name)
    return this.#screen(given, { checksSingles: false })
  }

  /** For a client, which gets no hidden record and no hidden field. */
  async forJson(given: unknown): Promise<unknown> {
    const { hidesRows, visit } = this.#access
    const screened = hidesRows
      ? await this.#screen(given, { checksSingles: true, opens: opensForJson })
      : given
    const shown = (record: Row): Row =>
      this.#revealed.has(record)
        ? record
        : publicValues(record, modelOfRecord(record).fields, visit.openFields)
    return visit.openFields ? replaceRecords(screened, shown, opensForJson) : screened
  }

  /** Those of some records that this user may not see. */
  async hiddenAmong(records: Iterable<Row>): Promise<Row[]> {
    const hidden: Row[][] = []
    const unchecked = [...records].filter((record) => !this.#isCleared(record))
    for (const { definition, records } of groupedByModel(unchecked)) {
      const among = (some: readonly Row[]): Criterion[] =>
        definition.key.length > 0
          ? whereParams(
              definition,
              some.map((record) => rowParam(definition, record)),
            )
          : []
      for (const batch of batchesOf(records)) {
        const missing = await this.#access
          .visibleAmong(definition, among(batch))
          .trashed('with')
          .missing(batch)
        // One that has been deleted since it was read is not hidden.
        const isAnyThere =
          missing.length > 0 &&
          (await read(system, definition).trashed('with').where(among(missing)).count()) > 0
        if (isAnyThere) hidden.push(missing)
      }
    }
    return hidden.flat()
  }

  #isCleared(record: Row): boolean {
    if (!isStored(record) || this.#revealed.has(record) || readerOf(record) === this.#access.identity)
      return true
    const [definition, admitted] = [modelOfRecord(record), this.#admitted]
    return (
      admitted !== undefined &&
      modelOfRecord(admitted) === definition &&
      rowParam(definition, admitted) === rowParam(definition, record)
    )
  }

  /** A single record of the route's own resource may also be one that the action is allowed on, such as a new one. */
  async #hiddenOf(records: readonly Row[], areSingles: boolean): Promise<Row[]> {
    const access = this.#access
    const { route } = access.visit
    const hidden: Row[] = []
    for (const record of await this.hiddenAmong(records)) {
      const definition = modelOfRecord(record)
      if (areSingles && route?.resource === definition.name) {
        const scope = await access.scopeCriteria(definition, access.rulesOf(definition))
        const below = await access.belowVisibleParents(definition, { parents: [], shallowParents: [] })
        const rows = new RouteAccess(access, definition, [...scope, ...below])
        if (await rows.admits(route.action, record)) continue
      }
      hidden.push(record)
    }
    return hidden
  }

  async #screen<T>(
    given: T,
    { checksSingles, opens }: { checksSingles: boolean; opens?: Opens },
  ): Promise<T> {
    const [listed, singles] = [new Set<Row>(), new Set<Row>()]
    replaceRecords(given, (record, isInList) => (isInList ? listed : singles).add(record) && record, opens)
    const [leak] = [
      ...(await this.#hiddenOf([...listed], false)),
      ...(checksSingles ? await this.#hiddenOf([...singles], true) : []),
    ]
    if (leak) throw new HiddenRecordError(modelOfRecord(leak).name)

    const reached = new Set([...listed, ...singles].filter((record) => !this.#revealed.has(record)))
    const associated = new Set<Row>()
    for (const record of reached) {
      for (const [{ isPart, target }, records] of loadedIn(record)) {
        for (const each of records.filter((each) => !this.#revealed.has(each))) {
          reached.add(each)
          if (!isPart || this.#access.rulesOf(target)) associated.add(each)
        }
      }
    }
    const hidden = new Set(await this.hiddenAmong(associated))
    const counts = await this.#visibleCounts(reached)
    if (hidden.size + counts.size === 0) return given
    // The records may serve other requests too, so they are left as they are.
    const copies = new Map([...reached].map((record) => [record, copyRecord(modelOfRecord(record), record)]))
    for (const [record, copy] of copies) {
      relink(record, copy, (each) => (hidden.has(each) ? undefined : (copies.get(each) ?? each)))
      for (const [name, count] of Object.entries(counts.get(record) ?? {})) attach(copy, name, count)
    }
    return replaceRecords(given, (record) => copies.get(record) ?? record, opens)
  }

  /** The loaded counts that take in hidden rows, counted again. */
  async #visibleCounts(reached: Iterable<Row>): Promise<Map<Row, Record<string, number>>> {
    const corrected = new Map<Row, Record<string, number>>()
    for (const { definition, records } of groupedByModel(reached)) {
      for (const name of [...definition.associations.keys()].map((list) => `${list}_count`)) {
        const association = countedBy(definition, name)
        const counted = records.filter((record) => Object.hasOwn(record, name) && isStored(record))
        if (!association || counted.length === 0) continue
        if ((await joinsOf(this.#access, [association])).every(({ where }) => where.length === 0)) continue
        const counts = await countAssociated(this.#access, association, counted)
        for (const [index, record] of counted.entries())
          if (record[name] !== counts[index])
            corrected.set(record, { ...corrected.get(record), [name]: counts[index] as number })
      }
    }
    return corrected
  }
}

/** Gives a copy the associated records of its original, each replaced or left out. */
function relink(record: Row, copy: Row, replace: (associated: Row) => Row | undefined): void {
  for (const association of modelOfRecord(record).associations.values()) {
    const { name, kind, foreignKey } = association
    if (!Object.hasOwn(record, name) || !record[name]) continue
    const kept = ([record[name]].flat() as Row[])
      .map((each) => (isRecord(each) ? replace(each) : each))
      .filter((each) => each !== undefined)
    copy[name] = Array.isArray(record[name]) ? collectionOf(association, copy, kept) : (kept[0] ?? null)
    if (kind === 'through' && holds(record, foreignKey)) copy[foreignKey] = idsOf(association, kept)
  }
}
