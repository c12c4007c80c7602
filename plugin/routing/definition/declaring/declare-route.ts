import type { Route } from '../../../../views-runtime/core/route.js'
import type { FastifyRouteOptions } from '../../fastify-options.js'
import type { ConstraintValue, RequestTest } from '../../options.js'
import { type PathPattern, parsePathPattern } from '../../patterns/parse-path-pattern.js'
import { isRedirect, type Redirect } from '../../redirect.js'
import { type Call, refuse } from '../arguments/call.js'
import type { Options } from '../arguments/read-options.js'
import { joinPaths } from '../scopes/join-paths.js'
import type { Prefix } from '../scopes/read-prefix.js'
import type { RouteScope } from '../scopes/scope.js'
import { checkRedirect } from './check-redirect.js'
import { recordParams } from './record-params.js'
import { refusingPromises, requestConstraint } from './request-constraint.js'
import { routeName } from './route-name.js'
import { routeTarget } from './route-target.js'

/** One route that a call asks for. */
export interface RouteRequest extends Pick<Options, 'as' | 'via' | 'to' | 'action'> {
  readonly call: Call
  readonly scope: RouteScope
  /** The word that the route's name is made from, if the call has one. */
  readonly word: string | undefined
  /** What the route adds to the scope's path. */
  readonly path: string
}

/** All about a route that does not depend on the other routes. */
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
/** A param of the prefix is Fastify's, and so takes dots. */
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
    pattern,
    tests: [
      ...onRequest.flatMap(([key, value]) => requestConstraint(key, value) ?? []),
      ...scope.tests.map((test) => refusingPromises(test, call)),
    ],
    redirect,
    fastify: scope.fastify,
  }
}
