import type { Controller, ControllerRequest } from '../app/define-controller.js'
import type { ColumnValues, Include } from '../models/model.js'
import type { Order, PathInto } from '../models/model-options.js'
import type { Where } from '../models/where.js'
import type { Row } from '../stores/store.js'

export type Step<Resource, Result> = (request: ControllerRequest<Resource>) => Result | Promise<Result>

/** A value, or a step that gives it. */
type Setting<Resource, Value> = Value | Step<Resource, Value>

/** Some records of a model. A `where` that is an object may stand alone. */
export type Narrowing = { readonly where: Where; readonly order?: Order } | Exclude<Where, readonly unknown[]>

export type BulkAction<Resource> = (request: ControllerRequest<Resource>, record: Resource) => unknown

type FieldName<Own extends string, Association extends string> = Own | Association | PathInto<Association>

/** The settings and steps of a resource controller. A step may be async. */
export interface ResourceControllerOptions<
  Resource = Row,
  Column extends string = string,
  Association extends string = string,
  Field extends string = string,
> {
  /** Hooks that run before the record is found. */
  readonly before?: Controller<Resource>['before']
  /** `false` lets other sites send unsafe requests here. */
  readonly csrf?: boolean
  /** Associations that steps, actions and the ability read. Views load their own. */
  readonly include?: Include<Association>
  /** The order of the index where the query asks for none. By default the model's. */
  readonly order?: Order<Column | PathInto<Association>>
  readonly perPage?: number
  /** The fields of the schema that a form may write here. By default those of `fields`. */
  readonly permit?: Setting<Resource, readonly Field[]>
  /** What this context may show, search, sort by and export: a list, or a step that gives one. By default as in the default context, or all. */
  readonly fields?: Setting<Resource, readonly FieldName<Column | Field, Association>[]>
  /** The field paths of the index's table, and of its CSV. */
  readonly columns?: Setting<Resource, readonly FieldName<Column | Field, Association>[]>
  /** Saved filters by name, or a step that gives them. The first is the one that the index opens with. */
  readonly tabs?: Setting<Resource, Readonly<Record<string, Where<Column, Association>>>>
  /** What can be done with many rows at once: `['destroy', { close: (request, record) => ... }]`. */
  readonly bulkActions?: Setting<
    Resource,
    readonly ('destroy' | Readonly<Record<string, BulkAction<Resource>>>)[]
  >
  /** Whether the index answers `.csv`. */
  readonly csv?: Setting<Resource, boolean>
  /** The `hasMany` associations whose records the show page lists. */
  readonly related?: Setting<Resource, readonly Association[]>
  /** The rows that exist for this request; any other is a 404. No save may lead out of them. By default that of the default context. */
  readonly scope?: Step<Resource, Where<Column, Association>>
  /** The record of an action on one record. It must lie in the scope. By default that of the path's id. */
  readonly find?: Step<Resource, Resource | null | undefined>
  /** The record that a nested route lies in. By default that of the path's param. */
  readonly findParent?: Step<Resource, object | null | undefined>
  /** The record that `new` and `create` start from. By default the model's `build()`. */
  readonly build?: Step<Resource, Partial<Resource>>
  /** Columns that the server writes in `create` and `update`. They win over the input. */
  readonly assign?: Step<Resource, ColumnValues<Resource, Column>>
  /**
   * What a field may be chosen from: a list, or for a foreign key or a list of ids `{ where }`. By default those offer
   * every visible record. No other value can be chosen.
   */
  readonly collections?: Step<Resource, Readonly<Record<string, readonly unknown[] | Narrowing>>>
  /** Further locals for the pages, also for a form that is shown again. */
  readonly locals?: Step<Resource, Readonly<Row>>
  /** Runs inside the transaction of `create` and `update`, with the saved record in `r.resource`. A throw undoes the save. */
  readonly afterSave?: Step<Resource, unknown>
  /** Runs when `create`, `update` or `destroy` has succeeded. A throw is logged, and changes nothing. */
  readonly afterCommit?: Step<Resource, unknown>
  /** Where a browser goes after that. `undefined` leaves it to the default. */
  readonly nextPath?: Step<Resource, string | undefined>
  /** What JSON shows of a record. By default its id and the schema's fields. */
  readonly serialize?: (request: ControllerRequest<Resource>, record: Resource) => unknown
}
