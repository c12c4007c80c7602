/** A path param that stands for a record: `{ param: 'photo_id', resource: 'photos', field: 'id' }`. */
export interface RecordParam {
  readonly param: string
  readonly resource: string
  /** The record's field that the value comes from: `id`, or the `param` option of `resources`. */
  readonly field: string
}

/** The values of a route's path params, in the order of `Route.params`. */
export type ParamValues = readonly (string | undefined)[]

/** A route's path with gaps for its params. For plain ids it gives the same as `fill`, several times faster. */
export interface PathTemplate {
  /** For each of the route's params, whether it has a gap. The others must have no value. */
  readonly gaps: readonly boolean[]
  /** The encoded text around the gaps. */
  readonly texts: readonly string[]
  /** Whether a value can stand in a gap as it is. Such a value needs no escaping in HTML either. */
  takes(value: string, gap: number): boolean
  /** The same with gaps for the optional params too, as for `(:locale)`. The format never has one. */
  readonly fuller: PathTemplate | undefined
}

/** What the views need to know of a declared route. The plugin's router supplies these. */
export interface Route {
  readonly name: string | undefined
  /** Upper-case verbs, as declared. */
  readonly methods: readonly string[]
  /** As Rails prints it, with the plugin's prefix: `/photos/:id(.:format)`. */
  readonly path: string
  /** Where the route leads. All three are undefined for a redirect. */
  readonly resource: string | undefined
  readonly context: string | undefined
  readonly action: string | undefined
  /** Every param of the path, in order, optional ones and `format` included. */
  readonly params: readonly string[]
  readonly requiredParams: readonly string[]
  readonly defaults: Readonly<Record<string, string>>
  /** The param that stands for the route's own record. Collection routes and singular resources have none. */
  readonly record: RecordParam | undefined
  /** The params that stand for the records it is nested in, outermost first. */
  readonly parents: readonly RecordParam[]
  /** The records further out, which shallow nesting leaves out of the path. */
  readonly shallowParents: readonly RecordParam[]
  /** Whether `resource` declared it, or its block did. */
  readonly singular: boolean
  /** Whether the routing call `action` declared it. */
  readonly needsActionValue: boolean
  /** Whether `fill` would succeed. */
  fits(values: ParamValues): boolean
  /**
   * The encoded path, without a query. Defaults stand in for missing values.
   * Throws when a required value is missing, breaks a constraint, or cannot lead back to this route.
   */
  fill(values: ParamValues): string
  /** Makes the route's template, where it has one. */
  template(): PathTemplate | undefined
}

/** A route that leads to an action, not to a redirect. */
export interface ActionRoute extends Route {
  readonly resource: string
  readonly context: string
  readonly action: string
}

export function leadsToAction<T extends Route>(route: T): route is T & ActionRoute {
  return route.action !== undefined
}

/** Path params, and the query. `anchor` is the fragment, a record stands for its id, and `null` drops a param. */
export type Params = Readonly<Record<string, unknown>>
