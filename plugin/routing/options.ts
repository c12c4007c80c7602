import type { FastifyRequest, RouteShorthandOptions } from 'fastify'

export const HOOK_NAMES = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onError',
  'onResponse',
  'onTimeout',
  'onRequestAbort',
] as const

export type HookName = (typeof HOOK_NAMES)[number]

/**
 * The route options that are accepted. Fastify's other options act before a route is chosen, so they cannot differ
 * between routes that share a URL.
 */
export const FASTIFY_OPTION_NAMES = [
  'config',
  'bodyLimit',
  'schema',
  'attachValidation',
  'validatorCompiler',
  'serializerCompiler',
  'schemaErrorFormatter',
  'errorHandler',
  'logLevel',
  ...HOOK_NAMES,
] as const

/** Fastify's own options for a route. */
export type FastifyRouteOptions = Pick<RouteShorthandOptions, (typeof FASTIFY_OPTION_NAMES)[number]>

/** Hooks add up, the outer ones first. `config` and `schema` are merged by key. Otherwise the inner option wins. */
export function inheritOptions(
  outer: FastifyRouteOptions,
  inner: FastifyRouteOptions = {},
): FastifyRouteOptions {
  const merged: Record<string, unknown> = { ...outer }
  for (const [name, value] of Object.entries(inner)) {
    if (value === undefined) continue
    if (HOOK_NAMES.includes(name as HookName)) merged[name] = [merged[name] ?? [], value].flat()
    else if (name === 'config' || name === 'schema') merged[name] = { ...outer[name], ...(value as object) }
    else merged[name] = value
  }
  return merged
}

const redirectKey: unique symbol = Symbol.for('magic-resource.redirect')

type Locate = (params: Readonly<Record<string, string>>, request: FastifyRequest) => string | Promise<string>

/** What `redirect` returns. */
export interface Redirect {
  readonly [redirectKey]: true
  readonly target: string | Locate
  readonly status: number
}

/**
 * A route's `to` that sends the client elsewhere, by default with 301. `%{id}` in a path stands for that param.
 * A path without a leading slash starts at the plugin's prefix.
 *
 * @example
 * get('stories/:id', { to: redirect('/posts/%{id}') })
 * get('me', { to: redirect((params, request) => `/users/${userId(request)}`, { status: 302 }) })
 */
export function redirect(
  target: string | Locate,
  { status = 301 }: { status?: 301 | 302 | 303 | 307 | 308 } = {},
): Redirect {
  return { [redirectKey]: true, target, status }
}

export function isRedirect(value: unknown): value is Redirect {
  return typeof value === 'object' && value !== null && redirectKey in value
}

type OneOrMore<T> = T | readonly T[]
type Verb = 'get' | 'post' | 'patch' | 'put' | 'delete' | 'head' | 'options'

export type ResourceAction = 'index' | 'create' | 'new' | 'edit' | 'show' | 'update' | 'destroy'

/** A RegExp, the exact text, or a list of texts. */
export type ConstraintValue = RegExp | OneOrMore<string> | number

/** Says at once, without a promise, whether the route may take the request. */
export type RequestTest = (request: FastifyRequest) => unknown

/** What a request must be like for a route to take it. */
export type RouteConstraints =
  | RequestTest
  | { matches: RequestTest }
  | {
      ip?: ConstraintValue
      /** Without the port. */
      host?: ConstraintValue
      /** All that comes before the last two labels of the host. */
      subdomain?: ConstraintValue
      /** `'http'` or `'https'`. */
      protocol?: ConstraintValue
      userAgent?: ConstraintValue
      /** Any other key constrains the path param of that name. */
      [param: string]: ConstraintValue | undefined
    }

/** Values of `request.params` where the path gives none. */
export type RouteDefaults = Readonly<Record<string, string | number | boolean | null | undefined>>

/** The words in paths that stand for actions: `{ new: 'neu', edit: 'bearbeiten' }`. */
export interface PathNames {
  new?: string
  edit?: string
  [action: string]: string | undefined
}

interface CommonOptions {
  /** The path segment to use in place of the name. */
  path?: string | null
  /** The route's name, or its part of the names below it. `null` gives none. */
  as?: string | null | false
  /** The resource that serves the route. */
  controller?: string
  /** Rails' module, which becomes the context: `api/v1` is `api_v1`. */
  module?: string | null
  /** The context, whatever the modules are. */
  context?: string
  /** `false` drops `(.:format)`, `true` requires it, and a string is the default and the only format. */
  format?: boolean | string | RegExp
  defaults?: RouteDefaults
  constraints?: RouteConstraints
  /** Fastify's route options, such as `config`, `bodyLimit`, `schema` and hooks. Routes inside inherit them. */
  fastify?: FastifyRouteOptions
  /** Under any other key, a RegExp constrains that param, and a string, number or boolean is its default. */
  [param: string]: unknown
}

interface TargetOptions {
  /** `'posts#show'`, `'posts::admin#show'`, `'admin/posts#show'` or `redirect(...)`. */
  to?: string | Redirect
  action?: string
  /** The verbs that `match` answers. */
  via?: OneOrMore<Verb | Uppercase<Verb> | 'all' | (string & {})>
}

interface NestingOptions {
  only?: OneOrMore<ResourceAction>
  except?: OneOrMore<ResourceAction>
  pathNames?: PathNames
  /** Leaves the parents out of the routes of a single record. */
  shallow?: boolean
  /** What shallow paths start with. */
  shallowPath?: string
  /** What the names of shallow routes start with. */
  shallowPrefix?: string
}

/** The options of `match`, `root`, `get` and the other verbs. */
export interface RouteOptions extends CommonOptions, TargetOptions {
  /** The same as a `member`, `collection` or `new` block around the call. */
  on?: 'member' | 'collection' | 'new'
}

/** The options of `scope` and `namespace`. */
export interface ScopeOptions extends CommonOptions, TargetOptions, NestingOptions {}

/** The options of `resources` and `resource`. */
export interface ResourceOptions extends CommonOptions, Omit<TargetOptions, 'via'>, NestingOptions {
  /** The path param, and the record's field, in place of `id`. */
  param?: string
  /** Names given to `concern`. */
  concerns?: OneOrMore<string>
}
