import { isTimeZone } from '../../views-runtime/fields/values/dates.js'
import { modelKey } from '../../views-runtime/records/model.js'
import { type Measure, statistics } from '../../views-runtime/search/aggregates.js'
import { humanize } from '../../views-runtime/words/inflector.js'
import type { Criterion } from '../stores/joins/criterion.js'
import type { Row } from '../stores/store.js'
import { createDefinition } from './defining/create-definition.js'
import type { Definition } from './definition.js'
import { InvalidQuery, RecordInvalid } from './errors.js'
import { registerModel } from './foreign-keys.js'
import { keepHistory } from './history.js'
import type {
  AggregateOptions,
  AllOptions,
  Model,
  SaveOptions,
  SaveResult,
  SearchRecordsOptions,
  SearchResult,
} from './model.js'
import type {
  BelongsTo,
  ColumnName,
  Columns,
  HasMany,
  HasOne,
  Loaded,
  ModelOptions,
  ModelRecord,
  WithIds,
} from './model-options.js'
import { checkMeasures, groupingOf, measure, measureGroups, withRecords } from './reading/aggregate.js'
import { criteriaOf, sortsOf } from './reading/criteria.js'
import { whereKey } from './reading/keys.js'
import { loadAssociations } from './reading/load-associations.js'
import { type RowSet, read } from './reading/read.js'
import { pageOf, planSearch } from './reading/search.js'
import { newRecord } from './records.js'
import { AppRefusal } from './refusal.js'
import type { Trashed } from './trash.js'
import { system } from './viewer.js'
import { systemWriter } from './writing/change.js'
import { saveRecord } from './writing/save-record.js'
import { destroyRecord, restoreRecord, transaction } from './writing/write.js'

function createModel(definition: Definition): Model<Row> {
  const { name, store } = definition

  /** A `where` in place of the options would otherwise match every row. */
  function checked<Options extends object>(
    options: Options | undefined,
    ...more: string[]
  ): Options | undefined {
    const known = ['where', 'trashed', ...more]
    const stray = Object.keys(options ?? {}).find((key) => !known.includes(key))
    if (stray === undefined) return options
    throw new InvalidQuery(
      name,
      `"${stray}" is no option. They are ${known.join(', ')}; a condition goes in where.`,
    )
  }

  async function matching(where: unknown = {}, trashed?: Trashed): Promise<RowSet> {
    if (![undefined, 'with', 'only'].includes(trashed))
      throw new InvalidQuery(name, "trashed must be 'with' or 'only'.")
    return read(system, definition)
      .trashed(trashed)
      .where(await criteriaOf(system, definition, where))
  }

  async function all(options?: AllOptions, also: Criterion[] = []): Promise<Row[]> {
    const { where, order, limit, include, lock, trashed } =
      checked(options, 'order', 'include', 'limit', 'lock') ?? {}
    if (lock && !store.isInTransaction())
      throw new InvalidQuery(
        name,
        'a lock lasts only until its transaction ends. Call this inside transaction().',
      )
    const rows = (await matching(where, trashed)).where(also)
    const records = await rows.records({ sorts: sortsOf(definition, order), limit, lock })
    await loadAssociations(system, definition, records, include)
    return records
  }

  async function search(query: unknown, options?: SearchRecordsOptions): Promise<SearchResult<Row>> {
    const { where, include, trashed, ...settings } =
      checked(options, 'order', 'include', 'locale', 'timeZone', 'perPage') ?? {}
    const { search, filters, sorts } = await planSearch(system, definition, query, settings)
    const rows = (await matching(where, trashed)).where(filters)
    const total = await rows.count()
    const records = await rows.records({ sorts, total, ...pageOf(search) })
    await loadAssociations(system, definition, records, include)
    return { records, total, search }
  }

  async function aggregate(options?: AggregateOptions): Promise<Row | Row[]> {
    const {
      where,
      trashed,
      by,
      timeZone = 'UTC',
    } = checked(options, 'count', ...statistics, 'by', 'timeZone') ?? {}
    if (!isTimeZone(timeZone)) throw new InvalidQuery(name, `"${timeZone}" is no time zone.`)
    const measures: Measure[] = [
      { kind: 'count' },
      ...statistics.flatMap((kind) => (options?.[kind] === undefined ? [] : { kind, column: options[kind] })),
    ]
    await checkMeasures(definition, measures)
    const named = (values: readonly unknown[]): Row =>
      Object.fromEntries(measures.map(({ kind }, index) => [kind, values[index]]))
    const rows = await matching(where, trashed)
    if (by === undefined) return named(await measure(rows, measures))
    const grouping = await groupingOf(definition, by, timeZone)
    const byValue = await measureGroups(rows, measures, grouping)
    const groups =
      grouping.kind === 'record' ? await withRecords(rows, grouping.association, byValue) : byValue
    return groups.map(({ group, values }) => ({ group, ...named(values) }))
  }

  async function save(record: Row, input: unknown, options?: SaveOptions<Row>): Promise<SaveResult<Row>> {
    const settings = { ...options, keepsUploads: true }
    const { refusal, ...result } = await saveRecord(systemWriter, definition, record, input, settings)
    return result
  }

  async function saveOrThrow(record: Row, input: unknown, options?: SaveOptions<Row>): Promise<Row> {
    const {
      record: saved,
      errors,
      refusal,
    } = await saveRecord(systemWriter, definition, record, input, options)
    if (!errors) return saved
    // Its message is for the user, who may be several hooks away.
    if (refusal instanceof AppRefusal) throw refusal
    const sentences = Object.entries(errors).flatMap(([path, list]) =>
      list.map((error) => `${path} ${typeof error === 'string' ? error : error.message}`.trim()),
    )
    throw Object.assign(new RecordInvalid(name, sentences.join('; ')), {
      errors,
      summary: `${humanize(name)}: ${sentences.join('; ')}`,
    })
  }

  return {
    name,
    build: (values) => newRecord(definition, values),
    find: async (key, options) => (await all(options, whereKey(definition, key)))[0],
    findBy: async (where, options) =>
      (await all({ ...options, limit: 1 }, await criteriaOf(system, definition, where)))[0],
    all: (options) => all(options),
    count: async (where, options) => (await matching(where, options?.trashed)).count(),
    aggregate: aggregate as Model<Row>['aggregate'],
    search,
    load: (records, include) => loadAssociations(system, definition, records, include),
    save,
    create: (input, options) => saveOrThrow(newRecord(definition), input, options),
    update: saveOrThrow,
    destroy: (record) => destroyRecord(systemWriter, definition, record),
    restore: (record) => restoreRecord(systemWriter, definition, record),
    purge: (record) => destroyRecord(systemWriter, definition, record, { isPermanent: true }),
    transaction: (work) => transaction(definition, work),
  }
}

/**
 * Joins a resource name, a schema and a store. The model's records are typed, and know their resource.
 *
 * @example
 * export const Book = defineModel('books', { schema, store: kyselyStore(db, 'books'), searchable: ['title'] })
 */
export function defineModel<
  Output extends object,
  StoreRow extends object,
  One extends BelongsTo = Record<never, never>,
  Many extends HasMany = Record<never, never>,
  Added extends object = Record<never, never>,
  Single extends HasOne = Record<never, never>,
  Computed extends object = Record<never, never>,
>(
  name: string,
  options: ModelOptions<Output, StoreRow, One, Many, Added, Single, Computed>,
): Model<
  ModelRecord<
    Loaded<WithIds<Loaded<Columns<Output, StoreRow>, Added>, Output, Many>, Computed>,
    One & Single,
    Many
  >,
  ColumnName<StoreRow>,
  (keyof One | keyof Many | keyof Single) & string,
  keyof Output & string
> {
  const definition = createDefinition(name, options as unknown as Definition['options'])
  registerModel(definition)
  if (options.history) keepHistory(definition)
  return Object.defineProperty(createModel(definition), modelKey, { value: definition }) as never
}
