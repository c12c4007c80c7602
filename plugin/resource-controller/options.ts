import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Place } from '../../views-runtime/core/place.js'
import type { Site } from '../../views-runtime/core/site.js'
import { type Statistic, statistics } from '../../views-runtime/search/aggregates.js'
import type { SearchValue } from '../../views-runtime/search/search.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import type { Controller, ControllerRequest } from '../app/define-controller.js'
import {
  aCount,
  aFunction,
  anObject,
  aString,
  type Expectation,
  isMap,
  listOf,
  mapOf,
  oneOf,
  shape,
  that,
} from '../app/expectations.js'
import type { Definition } from '../models/definition.js'
import type { ColumnValues, Include } from '../models/model.js'
import type { Order, PathInto } from '../models/model-options.js'
import type { Where } from '../models/where.js'
import type { Row } from '../stores/store.js'
import { InvalidResourceController } from './errors.js'

type Step<Resource, Result> = (request: ControllerRequest<Resource>) => Result | Promise<Result>

/** A value, or a step that gives it. */
type Setting<Resource, Value> = Value | Step<Resource, Value>

/** Gets the values of the record's other fields. An empty one is `null`. */
type DependentWhere = (values: Readonly<Record<string, SearchValue | null>>) => Where

/** Some records of a model. A `where` that is an object may stand alone. */
type Narrowing =
  { readonly where: Where | DependentWhere; readonly order?: Order } | Exclude<Where, readonly unknown[]>

export type BulkAction<Resource> = (request: ControllerRequest<Resource>, record: Resource) => unknown

/** An action as one value: the input that it asks for, and what it does. */
export interface ResourceAction<Resource = Row, Schema = StandardSchemaV1> {
  /** With a schema the action has a form, and without one a question. */
  readonly schema?: Schema & StandardSchemaV1
  /** Gets the locked record inside a transaction, and the valid input. On the collection there is no record. */
  run(
    request: ControllerRequest<Resource>,
    record: Resource,
    input: Schema extends StandardSchemaV1 ? StandardSchemaV1.InferOutput<Schema> : Record<never, never>,
  ): unknown
}

type FieldName<Resource, Own extends string, Association extends string> =
  Own | (keyof Resource & string) | Association | PathInto<Association>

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
  readonly fields?: Setting<Resource, readonly FieldName<Resource, Column | Field, Association>[]>
  /** Fields under headings, in the form and on the show page: `{ address: ['street', 'city'] }`. */
  readonly fieldGroups?: Readonly<Record<string, readonly (Field | (keyof Resource & string))[]>>
  /** The field paths of the index's table. */
  readonly columns?: Setting<Resource, readonly FieldName<Resource, Column | Field, Association>[]>
  /** A footer for the index's table, over all the rows that match: `{ total: 'sum' }`. */
  readonly totals?: { readonly [_ in Column]?: Statistic }
  /** Saved filters by name, or a step that gives them. The first is the one that the index opens with. */
  readonly tabs?: Setting<Resource, Readonly<Record<string, Where<Column, Association>>>>
  /** The app's own actions, by name. `action('ship')` routes one. */
  readonly actions?: Readonly<Record<string, ResourceAction<Resource, unknown>>>
  /** What can be done with many rows at once: names of actions, or functions, as in `['ship', 'destroy', { close }]`. */
  readonly bulkActions?: Setting<
    Resource,
    readonly (string | Readonly<Record<string, BulkAction<Resource>>>)[]
  >
  /** Whether the index answers `.csv` and `.xlsx`. Those have the key and all the fields, unless `columns` chooses its field paths. */
  readonly csv?: Setting<
    Resource,
    boolean | { readonly columns: readonly FieldName<Resource, Column | Field, Association>[] }
  >
  /** Lets `action('import', { on: 'collection' })` take a spreadsheet. Its rows are matched by `by`, or else by the key. */
  readonly import?: true | { readonly by?: Column | readonly Column[] }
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

function orStep(expected: Expectation): Expectation {
  return (value, ...place) => (typeof value === 'function' ? undefined : expected(value, ...place))
}

const aCsvSetting = that(
  "true, false, or { columns: ['title'] }",
  (value) =>
    typeof value === 'boolean' ||
    (isMap(value) && Array.isArray(value.columns) && value.columns.every((each) => typeof each === 'string')),
)

const anImportSetting: Expectation = (value, ...place) => {
  that("true, or { by: 'sku' }", (given) => given === true || isMap(given))(value, ...place)
  if (value !== true) shape({ by: (by, ...at) => listOf(aString)([by].flat(), ...at) })(value, ...place)
}

const aBulkAction = that(
  "an action's name, or an object of functions",
  (value) =>
    typeof value === 'string' ||
    (isMap(value) && Object.values(value).every((each) => typeof each === 'function')),
)

const anAction: Expectation = (value, ...place) => {
  that('{ run, schema }', (given) => isMap(given) && typeof given.run === 'function')(value, ...place)
  shape({ run: aFunction, schema: that('a Standard Schema', (given) => '~standard' in Object(given)) })(
    value,
    ...place,
  )
}

/** Settings that are never functions, and whose names an app may have given to actions. */
const settingNames = ['actions', 'totals', 'import']

function expectations({ fields }: Definition): Record<keyof ResourceControllerOptions, Expectation> {
  const fieldNames = listOf(fields.size > 0 ? oneOf(...fields.keys()) : aString)
  return {
    before: that('an array', Array.isArray),
    csrf: oneOf(true, false),
    include: listOf(aString),
    order: (value, ...place) => listOf(aString)([value].flat(), ...place),
    perPage: aCount,
    permit: orStep(fieldNames),
    fields: orStep(listOf(aString)),
    fieldGroups: (value, ...place) => {
      mapOf(aString, fieldNames)(value, ...place)
      const names = Object.values(value as object).flat()
      that('groups that list each field once', () => new Set(names).size === names.length)(value, ...place)
    },
    columns: orStep(listOf(aString)),
    totals: mapOf(aString, oneOf(...statistics)),
    tabs: orStep(anObject),
    actions: mapOf(aString, anAction),
    bulkActions: orStep(listOf(aBulkAction)),
    csv: orStep(aCsvSetting),
    import: anImportSetting,
    related: orStep(listOf(aString)),
    scope: aFunction,
    find: aFunction,
    findParent: aFunction,
    build: aFunction,
    assign: aFunction,
    collections: aFunction,
    locals: aFunction,
    afterSave: aFunction,
    afterCommit: aFunction,
    nextPath: aFunction,
    serialize: aFunction,
  }
}

/** Checks the options, and tells them from the actions, which are all other functions. */
export function splitOverrides(
  definition: Definition,
  overrides: Row,
): [ResourceControllerOptions, actions: Row] {
  const expected = expectations(definition)
  const options: Row = {}
  const actions: Row = {}
  for (const [key, value] of Object.entries(overrides)) {
    if (typeof value === 'function' && settingNames.includes(key))
      throw nameClash(definition, key, 'a setting')
    if (typeof value === 'function' && !Object.hasOwn(expected, key)) actions[key] = value
    else options[key] = value
  }
  shape(expected)(options, '', `resourceController(${definition.name})`)
  return [options, actions]
}

/** A misspelt `scope` would pass for an action, and leave every row open. */
export function requireRoutes(definition: Definition, actions: readonly string[], site: Site): void {
  const unrouted = actions.find((name) => !site.routes.some(({ action }) => action === name))
  if (unrouted === undefined) return
  const advice =
    didYouMean(unrouted, Object.keys(expectations(definition))) || ' Declare one in config/routes.ts.'
  throw new InvalidResourceController(
    definition.name,
    `"${unrouted}" is no step, and no route leads to an action of that name.${advice}`,
  )
}

/** A route to an action with the name of a step would run no action, while its function ran as that step. */
export function requireNoRoutedStep(
  definition: Definition,
  options: ResourceControllerOptions,
  { targets }: Place,
): void {
  const [clash] =
    Object.entries(options).find(([key, value]) => typeof value === 'function' && targets.has(key)) ?? []
  if (clash !== undefined) throw nameClash(definition, clash, 'a step')
}

function nameClash({ name }: Definition, key: string, kind: string): Error {
  return new InvalidResourceController(
    name,
    `"${key}" is ${kind}, and cannot be an action. Rename the action, and keep its URL with the route's option action: get('${key}', { action: 'other_name' }).`,
  )
}
