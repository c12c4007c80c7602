import type { FormErrors } from '../../views-runtime/fields/form-errors.js'
import type { Amount, ByPeriod, NameOf } from '../../views-runtime/search/aggregates.js'
import type { Search } from '../../views-runtime/search/search.js'
import type { Order, PathInto } from './model-options.js'
import type { Trashed } from './trash.js'
import type { Where } from './where.js'

/** Names of associations and counts, and of theirs after a dot: `['owner', 'rooms.windows', 'rooms_count']`. */
export type Include<Association extends string = string> = readonly (Association | PathInto<Association>)[]

interface FindOptions<Column extends string = string, Association extends string = string> {
  readonly where?: Where<Column, Association>
  readonly include?: Include<Association>
  /** Keeps others from changing the rows until the running transaction ends. */
  readonly lock?: boolean
  /** For a model with `softDelete`: `'with'` also gives the records in the trash, and `'only'` those alone. */
  readonly trashed?: Trashed
}

export interface AllOptions<Column extends string = string, Association extends string = string>
  extends FindOptions<Column, Association> {
  readonly order?: Order<Column | PathInto<Association>>
  readonly limit?: number
}

export interface SearchRecordsOptions<Column extends string = string, Association extends string = string>
  extends Omit<FindOptions<Column, Association>, 'lock'> {
  /** The order where the query asks for none. */
  readonly order?: Order<Column | PathInto<Association>>
  /** The language that numbers were typed in. */
  readonly locale?: string
  /** The zone of a day or a time in a filter. */
  readonly timeZone?: string
  readonly perPage?: number
}

export interface SearchResult<R> {
  /** One page of them. */
  readonly records: R[]
  /** The number of records on all pages. */
  readonly total: number
  readonly search: Search
}

export interface AggregateOptions<
  R = object,
  Column extends string = string,
  Association extends string = string,
> extends Pick<FindOptions<Column, Association>, 'where' | 'trashed'> {
  /** The result has the number of rows with or without this. */
  readonly count?: true
  readonly sum?: NameOf<R, Amount>
  readonly average?: NameOf<R, Amount>
  readonly minimum?: NameOf<R, Amount | Date>
  readonly maximum?: NameOf<R, Amount | Date>
  /** A column, a `belongsTo`, or the days, weeks or months of a column: `{ month: 'placed_at' }`. */
  readonly by?: Column | Association | ByPeriod<Column>
  /** The zone in which a timestamp's day begins. Defaults to `UTC`. */
  readonly timeZone?: string
}

type ValueAt<R, Name> = Name extends keyof R ? R[Name] : unknown

type StatisticOf<Kind, Value> = Kind extends 'sum'
  ? NonNullable<Value>
  : (Kind extends 'average' ? (Value extends bigint ? string : Value) : Value) | null

/** `Asked` has the column of each statistic, or `never`. */
type Figures<R, Asked> = { readonly count: number } & {
  readonly [Kind in keyof Asked as [Asked[Kind]] extends [never] ? never : Kind]: StatisticOf<
    Kind,
    ValueAt<R, Asked[Kind]>
  >
}

type Aggregated<R, Asked, By> = [By] extends [never]
  ? Figures<R, Asked>
  : (Figures<R, Asked> & { readonly group: By extends string ? ValueAt<R, By> : string | null })[]

/** Values by column. Any column will do where the store's rows are not typed. */
export type ColumnValues<R, Column extends string> = Partial<R> & { readonly [_ in Column]?: unknown }

export interface SaveOptions<R, Column extends string = string> {
  /** The language that numbers were typed in, and of the error messages. */
  readonly locale?: string
  /** Columns that the server writes, listed in the schema or not. They win over the input. */
  readonly set?: ColumnValues<R, Column>
}

export type SaveResult<R> =
  | { readonly record: R; readonly errors?: undefined }
  /** Nothing was written. The record is as it was, and carries the errors too, for its form. */
  | { readonly record: Partial<R>; readonly errors: FormErrors }

/** The result of `defineModel`. Its methods need no `this`. */
export interface Model<
  R extends object = object,
  Column extends string = string,
  Association extends string = string,
  Field extends string = string,
> {
  /** The resource name. */
  readonly name: string
  /** A new record that is not saved, with the schema's defaults. */
  build(values?: Draft<R>): Partial<R>
  /**
   * By its key: a value, or for several columns a list, an object or a path's param.
   * Undefined where there is none, also for what cannot be a key.
   */
  find(key: unknown, options?: FindOptions<Column, Association>): Promise<R | undefined>
  /** The first record that matches. */
  findBy(
    where: Where<Column, Association>,
    options?: Pick<AllOptions<Column, Association>, 'include' | 'order' | 'lock' | 'trashed'>,
  ): Promise<R | undefined>
  all(options?: AllOptions<Column, Association>): Promise<R[]>
  count(where?: Where<Column, Association>, options?: Pick<FindOptions, 'trashed'>): Promise<number>
  /** Has the database count and add up the rows that match. With `by` it gives a list, with an entry for each group. */
  aggregate<
    Sum extends string = never,
    Average extends string = never,
    Minimum extends string = never,
    Maximum extends string = never,
    By extends string | object = never,
  >(
    options: AggregateOptions<R, Column, Association> & {
      sum?: Sum
      average?: Average
      minimum?: Minimum
      maximum?: Maximum
      by?: By
    },
  ): Promise<NoInfer<Aggregated<R, { sum: Sum; average: Average; minimum: Minimum; maximum: Maximum }, By>>>
  /** Filters, sorts and pages by a request's query. Only `searchable` columns count. */
  search(query: unknown, options?: SearchRecordsOptions<Column, Association>): Promise<SearchResult<R>>
  /** Loads associations into records that you have, in one query for each association. */
  load(records: readonly Partial<R>[], include: Include<Association>): Promise<void>
  /** Checks what a form or client sent, and writes it with its nested rows in one transaction. */
  save(record: Partial<R>, input: unknown, options?: SaveOptions<R, Column>): Promise<SaveResult<R>>
  /** Saves a new record, and throws where that gives errors. */
  create(input: FieldValues<Field>, options?: SaveOptions<R, Column>): Promise<R>
  /** Saves the given fields, and throws where that gives errors. Gives the changed record. */
  update(record: R, input: FieldValues<Field>, options?: SaveOptions<R, Column>): Promise<R>
  /** Deletes it, and the rows that a cascade takes; with `softDelete`, moves it to the trash. Throws `FST_MAGIC_RECORD_IN_USE` where a foreign key forbids it. */
  destroy(record: R): Promise<void>
  /** Takes a record out of the trash, and gives it. */
  restore(record: R): Promise<R>
  /** Deletes it for good, whether it is in the trash or not. */
  purge(record: R): Promise<void>
  /** Undoes what `work` wrote, through any model of the same database, when it throws. */
  transaction<T>(work: () => Promise<T>): Promise<T>
}

/** Values for the schema's fields, as they are or as a form would send them. */
type FieldValues<Field extends string> = { readonly [_ in Field]?: unknown }

/** Some of a record's values, and some of those of its rows. */
type Draft<R> = {
  readonly [Name in keyof R]?: R[Name] extends readonly (infer Item extends object)[]
    ? readonly Partial<Item>[]
    : R[Name]
}
