import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import { refuse } from '../arguments/call.js'
import type { RouteScope } from '../scopes/scope.js'
import { REQUEST_PROPERTIES } from './request-constraint.js'

/** A constraint under a misspelt key would hold nothing back, so each key must mean something somewhere. */
export function checkConstraintKeys(scopes: readonly RouteScope[], pathParams: readonly string[]): void {
  const resourceParams = scopes.flatMap(({ resource, records }) => [
    ...(resource ? [resource.param] : []),
    ...records.map(({ field }) => field),
  ])
  const known = new Set([...REQUEST_PROPERTIES.keys(), 'id', 'format', ...pathParams, ...resourceParams])
  for (const { constraints, params } of scopes) {
    const regexps = [...params].filter(([, { value }]) => value instanceof RegExp)
    for (const [key, { call }] of [...constraints, ...regexps]) {
      if (known.has(key) || known.has(key.slice(key.lastIndexOf('_') + 1))) continue
      refuse(
        call,
        `the constraint "${key}" is neither a param of any path nor one of ${[...REQUEST_PROPERTIES.keys()].join(', ')}. A function of the request can test anything else.${didYouMean(key, known)}`,
      )
    }
  }
}
