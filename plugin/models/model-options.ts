import type { Readable } from 'node:stream'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Actor } from '../../views-runtime/core/registry.js'
import type { Row, Store } from '../stores/store.js'

/**
 * A function that gives a model: `() => Author`.
 * Its result is not typed here, because the compiler could then not infer two models that refer to each other.
 */
export type ModelReference = () => void

interface BelongsToOptions {
  readonly model: ModelReference
  /** The column of this model that refers to the other. By default the association's name and `_id`. */
  readonly foreignKey?: string
  /** The column of the other model that the foreign key holds. By default its key. */
  readonly references?: string
}

export interface HasManyOptions {
  readonly model: ModelReference
  /** The column of the other model that refers to this one. By default that of its `belongsTo` to this model. */
  readonly foreignKey?: string
  /** The column of this model that the foreign key holds. By default that of the `belongsTo`, or else its key. */
  readonly references?: string
  /** By default the other model's `order`. */
  readonly order?: Order
  /** Another association of this model, whose records lead on to these: `'taggings'`. */
  readonly through?: string
  /** The association of those records that does so. By default their only one to `model`. */
  readonly source?: string
}

export type BelongsTo = Readonly<Record<string, ModelReference | BelongsToOptions>>
export type HasMany = Readonly<Record<string, ModelReference | HasManyOptions>>

export type HasOne = Readonly<Record<string, ModelReference | Omit<HasManyOptions, 'through' | 'source'>>>

/** A path into one of some associations: `author.name`, `comments_count`. */
export type PathInto<Association extends string> = `${Association}.${string}` | `${Association}_count`

/** `'title'`, `'price desc'`, or a list of those. The key breaks ties. */
export type Order<Name extends string = string> = OrderTerm<Name> | readonly OrderTerm<Name>[]
type OrderTerm<Name extends string> = Name | `${Name} ${'asc' | 'desc'}`

/** What is needed of a `Disk` from flydrive. */
export interface AttachmentDisk {
  put(key: string, contents: string): Promise<void>
  putStream(
    key: string,
    contents: Readable,
    options: { contentType: string; contentLength: number },
  ): Promise<void>
  getStream(key: string): Promise<Readable>
  delete(key: string): Promise<void>
  listAll(prefix: string): Promise<{ objects: Iterable<object> }>
}

type Timestamp = 'created_at' | 'updated_at' | 'createdAt' | 'updatedAt'
type Stored<Value> = undefined extends Value ? Exclude<Value, undefined> | null : Value

/** A record's columns: the store's, typed by the schema where that lists them. */
export type Columns<Output, StoreRow> = string extends keyof StoreRow
  ? { readonly [Name in keyof Output]-?: Stored<Output[Name]> } & ('id' extends keyof Output
      ? unknown
      : { readonly id: number })
  : {
      readonly [Name in keyof StoreRow]: Name extends keyof Output
        ? NonNullable<Output[Name]> extends Blob | Blob[]
          ? StoreRow[Name]
          : NonNullable<Output[Name]> | Extract<StoreRow[Name], null>
        : Name extends Timestamp
          ? Date | Extract<StoreRow[Name], null>
          : StoreRow[Name]
    }

/** Any string will do where the store's rows are not typed. */
export type ColumnName<StoreRow> = keyof StoreRow & string

/** The schema's lists of ids, in a model with a many-to-many. */
export type IdsName<Output, Many> = [Extract<Many[keyof Many], { readonly through: string }>] extends [never]
  ? never
  : Extract<keyof Output, `${string}${'_ids' | 'Ids'}`>

/** A record's columns, with what `afterLoad` has made of them. */
export type Loaded<Own, Added> = keyof Added extends never ? Own : Omit<Own, keyof Added> & Readonly<Added>

type AssociatedRecord<Declared> = Declared extends { readonly model: () => infer M }
  ? RecordOf<M>
  : Declared extends () => infer M
    ? RecordOf<M>
    : never

/** A count is typed as a pattern, so that it can be read but need not be given. */
type CountName<Own, Many> = `${Exclude<`${keyof Many & string}_count`, keyof Own>}${string}`

export type ModelRecord<Own, One, Many> = {
  readonly [Name in keyof Own | keyof One | keyof Many | CountName<Own, Many>]: Name extends keyof One
    ? AssociatedRecord<One[Name]> | null
    : Name extends keyof Many
      ? readonly AssociatedRecord<Many[Name]>[]
      : Name extends keyof Own
        ? Own[Name]
        : number
}

export type WithIds<Own, Output, Many> = [IdsName<Output, Many>] extends [never]
  ? Own
  : Own & { readonly [Name in IdsName<Output, Many>]-?: NonNullable<Output[Name]> }

/** The type of a model's records: `RecordOf<typeof Book>`. */
export type RecordOf<M> = M extends { all(): Promise<(infer R)[]> } ? R : never

/** A function of the record. With a `schema`, its value is shown and described as a field of that schema is. */
type ComputedField<R, Value> =
  ((record: R) => Value) | { readonly schema: StandardSchemaV1; readonly value: (record: R) => Value }

/** The fields whose values differ, without the timestamps and the version that the model fills. */
type Changes<R> = {
  readonly [Name in keyof R]?: { readonly before: R[Name] | undefined; readonly after: R[Name] | undefined }
}

/** What `afterWrite` and `afterCommit` are told of a row that has changed. Its records have no associations loaded. */
export type WriteEvent<R = Row> = {
  readonly changes: Changes<R>
  /** What the option `actor` gave for the running request. Undefined outside a request. */
  readonly actor: Actor | undefined
} & (
  | { readonly kind: 'create'; readonly before: undefined; readonly after: R }
  | { readonly kind: 'update'; readonly before: R; readonly after: R }
  | { readonly kind: 'destroy'; readonly before: R; readonly after: undefined }
)

export interface ModelOptions<
  Output,
  StoreRow extends object,
  One extends BelongsTo,
  Many extends HasMany,
  Added = Row,
  Single extends HasOne = HasOne,
  Computed = Row,
> {
  /** What forms may write. An association that it lists accepts nested rows. */
  readonly schema: StandardSchemaV1<unknown, Output>
  readonly store: Store<StoreRow>
  /** The column that names a row, or several. By default `id`. With `[]`, the rows can only be listed. */
  readonly primaryKey?: NoInfer<ColumnName<StoreRow> | readonly ColumnName<StoreRow>[]>
  /** Fields and columns that are shown, and that no input writes. With `true`, no record can be written at all. */
  readonly readOnly?: boolean | readonly NoInfer<ColumnName<StoreRow> | (keyof Output & string)>[]
  /** `false` leaves `created_at` and `updated_at` to the app or the database. */
  readonly timestamps?: boolean
  /** A nullable timestamp column. A delete then sets it, which moves the record to the trash. */
  readonly softDelete?: NoInfer<ColumnName<StoreRow>>
  /** Records who changed what and when, and shows that on a record's page. `generate history` adds its table. */
  readonly history?: boolean
  /** The columns and field paths that a query string may filter and sort by. */
  readonly searchable?: readonly NoInfer<
    ColumnName<StoreRow> | IdsName<Output, Many> | PathInto<(keyof One | keyof Many | keyof Single) & string>
  >[]
  /** The order of records where no other is asked for. By default their keys'. */
  readonly order?: NoInfer<Order<ColumnName<StoreRow>>>
  readonly belongsTo?: One
  readonly hasMany?: Many
  readonly hasOne?: Single
  /** The text fields whose column holds a text for each language, as JSON. */
  readonly translated?: readonly NoInfer<keyof Output & string>[]
  /** The file fields that are stored on a disk: their names for a local folder, or each with its disk. */
  readonly attachments?: NoInfer<
    readonly (keyof Output & string)[] | { readonly [_ in keyof Output]?: AttachmentDisk }
  >
  /**
   * Fields that are worked out from a record. They are shown and exported, and never written. Give one that reads an
   * association a return type, or the compiler may not infer two models that refer to each other.
   */
  readonly computed?: {
    readonly [Name in keyof Computed]: ComputedField<
      NoInfer<ModelRecord<Loaded<Columns<Output, StoreRow>, Added>, One & Single, Many>>,
      Computed[Name]
    >
  }
  /**
   * Returns the string that a record is called in titles, links and selects. It may read associations, so its result is
   * not typed here: the compiler could then not infer two models that refer to each other.
   */
  readonly displayName?: (record: NoInfer<ModelRecord<Columns<Output, StoreRow>, One & Single, Many>>) => void
  /**
   * Turns valid values into the columns to write: hashes a password, or puts an upload away. On an update it gets
   * the fields that were sent, edited or not. `record` is the record before the change.
   */
  readonly beforeSave?: (
    values: NoInfer<Partial<Output>>,
    record: NoInfer<Partial<Columns<Output, StoreRow>>>,
  ) => Row | Promise<Row>
  /** The inverse of `beforeSave`: gives the fields that differ from a row's columns, such as euros for cents. */
  readonly afterLoad?: (row: NoInfer<Readonly<Columns<Output, StoreRow>>>) => Added
  /** Runs inside the transaction, for every row that changes by whatever way. A throw undoes the write. */
  readonly afterWrite?: (event: NoInfer<WriteEvent<Loaded<Columns<Output, StoreRow>, Added>>>) => void
  /** Gets the same once the outermost transaction has committed. A throw is logged, and undoes nothing. */
  readonly afterCommit?: (event: NoInfer<WriteEvent<Loaded<Columns<Output, StoreRow>, Added>>>) => void
}
