import type { RecordParam, Route } from '../../../views-runtime/core/route.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { underscore } from '../../../views-runtime/words/inflector.js'
import type { ConstraintValue, FastifyRouteOptions, RequestTest } from '../options.js'
import { isRedirect, type Redirect } from '../options.js'
import { type Matcher, patternMatcher } from '../patterns/match-pattern.js'
import {
  type PathPattern,
  parsePathPattern,
  type Variant,
  variantsOf,
} from '../patterns/parse-path-pattern.js'
import { recordActions } from '../standard-actions.js'
import { type Call, type Options, refuse, show } from './arguments.js'
import { refusingPromises, requestConstraint } from './constraints.js'
import { joinPaths, type Prefix, type RouteScope } from './route-scope.js'

/** One route that a call asks for. */
export interface RouteRequest extends Pick<Options, 'as' | 'via' | 'to' | 'action'> {
  readonly call: Call
  readonly scope: RouteScope
  /** The word that the route's name is made from, if the call has one. */
  readonly word: string | undefined
  /** What the route adds to the scope's path. */
  readonly path: string
}

/** Everything about a route that does not depend on the other routes. */
export interface Declaration extends Omit<Route, 'fits' | 'fill' | 'template'> {
  readonly pattern: PathPattern
  /** The constraints on the request. All must hold. */
  readonly tests: readonly RequestTest[]
  readonly redirect: Redirect | undefined
  readonly fastify: FastifyRouteOptions
}

interface DeclarationSettings {
  readonly defaultContext: string
  readonly prefix: Prefix
}

const ALL_VERBS = ['GET', 'POST', 'PATCH', 'PUT', 'DELETE', 'OPTIONS']
const ANY_FORMAT = /.+/s
/** Fastify itself matches the params of the prefix, and it allows dots in them. */
const ANY_SEGMENT = /[^/]+/

function methodsOf({ call, via = [] }: RouteRequest): string[] {
  const methods = [via].flat().flatMap((verb) => (verb === 'all' ? ALL_VERBS : verb.toUpperCase()))
  if (methods.length === 0) refuse(call, "it names no verb. Add { via: ['get', 'post'] }, or use get(...).")
  return [...new Set(methods)]
}

function requiredPartOf(path: string): string {
  const shorter = path.replace(/\([^()]*\)/g, '')
  return shorter === path ? path : requiredPartOf(shorter)
}

function pathOf({ call, scope, path: own }: RouteRequest, prefix: string): string {
  const path = joinPaths(scope.path, own)
  if (/^[^/()]/.test(requiredPartOf(path))) {
    refuse(call, `"${path}" has no slash at its start without the optional part. Put one after that part.`)
  }
  const full = prefix === '' ? path : joinPaths(prefix, path)
  if (scope.format === true) return `${full}.:format`
  return scope.format === false || /(?:\(\.:format\)+|\.:format|\/)$/.test(path) ? full : `${full}(.:format)`
}

function constraintsOf(
  { format, constraints, params }: RouteScope,
  prefix: Prefix,
): Map<string, ConstraintValue> {
  const all = new Map<string, ConstraintValue>(prefix.params.map((name) => [name, ANY_SEGMENT]))
  if (format) all.set('format', format === true ? ANY_FORMAT : format)
  for (const [key, { value }] of constraints) all.set(key, value)
  for (const [key, { value }] of params) if (value instanceof RegExp) all.set(key, value)
  return all
}

function defaultsOf({ format, defaults, params }: RouteScope): Record<string, string> {
  const all = new Map<string, unknown>(
    typeof format === 'string' ? [['format', format], ...defaults] : defaults,
  )
  for (const [key, { value }] of params) if (typeof value === 'string') all.set(key, value)
  const given = [...all].filter(([, value]) => value !== null && value !== undefined)
  return Object.fromEntries(given.map(([key, value]) => [key, String(value)]))
}

export function declareRoute(
  request: RouteRequest,
  takenNames: ReadonlyMap<string, unknown>,
  { defaultContext, prefix }: DeclarationSettings,
): Declaration {
  const { call, scope, to } = request
  const methods = methodsOf(request)
  const constraints = constraintsOf(scope, prefix)
  const defaults = defaultsOf(scope)
  const pattern = parsePathPattern(pathOf(request, prefix.path), {
    constraints,
    greedyGlobs: scope.format === false,
    refuse: (problem) => refuse(call, problem),
  })
  const redirect = isRedirect(to) ? to : undefined
  if (redirect) checkRedirect(call, redirect, [...pattern.params, ...Object.keys(defaults)])
  const target = isRedirect(to) ? undefined : routeTarget(request, to, defaultContext)
  const onRequest = [...constraints].filter(([key]) => !pattern.params.includes(key))
  return {
    name: routeName(request, takenNames),
    methods,
    path: pattern.source,
    resource: target?.resource,
    context: target?.context,
    action: target?.action,
    params: pattern.params,
    requiredParams: pattern.requiredParams,
    defaults,
    ...recordParams(request, target),
    shallowParents: scope.shallowParents.map(({ param, resource, field }) => ({ param, resource, field })),
    singular: scope.resource?.singular ?? false,
    needsActionValue: request.call.name === 'action',
    pattern,
    tests: [
      ...onRequest.flatMap(([key, value]) => requestConstraint(key, value) ?? []),
      ...scope.tests.map((test) => refusingPromises(test, call)),
    ],
    redirect,
    fastify: scope.fastify,
  }
}

interface RouteTarget {
  readonly resource: string
  readonly context: string
  readonly action: string
}

/** Rails' controller is the resource, and its modules are the context. */
function routeTarget(request: RouteRequest, to: string | undefined, defaultContext: string): RouteTarget {
  const { call, scope } = request
  const [subject = '', action = request.action] = to?.split('#') ?? []
  const [named, namedContext, ...more] = subject.split('::')
  const controller = named || scope.controller
  // Without a controller the innermost module stands in, so `get('stats')` in `admin` is `admin#stats`.
  const path = controller?.startsWith('/')
    ? controller.slice(1)
    : [...scope.modules, controller].filter(Boolean).join('/')
  if (!path) refuse(call, "it names no resource. Add a target, such as { to: 'pages#show' }.")
  if (!action) refuse(call, "it names no action. Add one, such as { action: 'show' }.")
  if (more.length > 0 || (namedContext !== undefined && !/^\w+$/.test(namedContext))) {
    refuse(call, `"${to}" is not a target. Write it like 'posts::admin#show'.`)
  }
  if (!/^[\w-]+$/.test(action)) {
    refuse(call, `"${action}" cannot be an action. Use letters, digits and "_".`)
  }

  if (!/^[a-z\d_][a-z\d_/]*(?<!\/)$/.test(path)) {
    const spelling = underscore(path).replaceAll('-', '_')
    const example = /^[a-z\d_/]+$/.test(spelling) && spelling !== path ? `, as in "${spelling}"` : ''
    refuse(
      call,
      `"${path}" cannot name a resource or module. Use lower-case letters, digits and "_"${example}; the option "path" sets what the URL says.`,
    )
  }
  const modules = path.split('/').filter(Boolean)
  const resource = modules.pop() as string
  return { resource, context: namedContext ?? scope.context ?? (modules.join('_') || defaultContext), action }
}

/** The actions that do not appear in their route's name: `photos`, not `index_photos`. */
const UNNAMED_ACTIONS = ['index', 'create', 'new', 'show', 'update', 'destroy']

function wordsOfName({ scope, word, as }: RouteRequest): (string | undefined)[] {
  const { place, resource, names } = scope
  const isOnResource = place === 'member' || place === 'collection' || place === 'new'
  const spoken = as ?? (isOnResource && UNNAMED_ACTIONS.includes(word ?? '') ? undefined : word)
  const own = (spoken || '').split('/').filter(Boolean).join('_')
  if (place === 'member') return [own, ...names, resource?.memberName]
  if (place === 'collection') return [own, ...names, resource?.collectionName]
  if (place === 'new') return [own, 'new', ...names, resource?.memberName]
  if (place === 'root') return [...names, resource?.collectionName, own]
  return [...names, own]
}

/** The route's name. An explicit `as` throws if the name is taken, while a derived name is then left out. */
function routeName(request: RouteRequest, taken: ReadonlyMap<string, unknown>): string | undefined {
  const { call, scope, word, as } = request
  if (as === null || as === false || (scope.resource && as === undefined && word === undefined))
    return undefined
  const name = wordsOfName(request).filter(Boolean).join('_').replace(/[/-]/g, '_')
  if (name === '' || (as === undefined && (taken.has(name) || !/^[_a-z]/i.test(name)))) return undefined
  if (!/^[_a-z]\w*$/i.test(name)) {
    refuse(call, `"${name}" cannot be a route name. Give "as" a word of letters, digits and "_".`)
  }
  if (taken.has(name)) {
    refuse(call, `another route is already named "${name}". Give "as" another name, or null for none.`)
  }
  return name
}

/** In a path written by hand, the record is `:id`, or else the last param of a path to `show` and its like. */
function recordInPath(path: string, { resource, action }: RouteTarget): RecordParam | undefined {
  const params = Array.from(path.matchAll(/[:*](\w+)/g), ([, name]) => name).filter(
    (name) => name !== 'format',
  )
  const last = recordActions.includes(action) ? params.at(-1) : undefined
  const param = params.includes('id') ? 'id' : last
  return param === undefined ? undefined : { param, resource, field: param }
}

/** Which params stand for the route's own record, and which for the records around it. */
function recordParams(
  { scope, path }: RouteRequest,
  target: RouteTarget | undefined,
): Pick<Route, 'record' | 'parents'> {
  const records = scope.records.map(({ param, resource, field }) => ({ param, resource, field }))
  const innermost = scope.records.at(-1)
  if (innermost && innermost.owner === scope.resource && innermost.resource === target?.resource) {
    return { record: records.pop(), parents: records }
  }
  const record = target && recordInPath(path, target)
  return { record, parents: records.filter(({ param }) => param !== record?.param) }
}

const STATUSES = [301, 302, 303, 307, 308]

function checkRedirect(call: Call, { target, status }: Redirect, params: readonly string[]): void {
  if (!STATUSES.includes(status)) {
    refuse(call, `the status of a redirect is one of ${STATUSES.join(', ')}, not ${show(status)}.`)
  }
  if (typeof target === 'function') return
  if (typeof target !== 'string') {
    refuse(call, `redirect takes a path such as '/posts/%{id}' or a function, not ${show(target)}.`)
  }
  for (const [, name = ''] of target.matchAll(/%\{(\w*)\}/g)) {
    if (params.includes(name)) continue
    refuse(call, `the redirect uses %{${name}}, but the route has no such param.${didYouMean(name, params)}`)
  }
}

/** A declaration that is ready to be matched. */
export interface CompiledRoute extends Declaration {
  /** Its place among the declared routes. */
  readonly order: number
  readonly variants: readonly Variant[]
  readonly match: Matcher
}

export function compileRoute(declaration: Declaration, order: number): CompiledRoute {
  const { pattern } = declaration
  return { ...declaration, order, variants: variantsOf(pattern.parts), match: patternMatcher(pattern) }
}
