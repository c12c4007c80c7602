import { readArguments } from '../arguments/read-arguments.js'
import { isOptions, readOptions } from '../arguments/read-options.js'
import { placeScope, resourceScope } from '../scopes/resource-scope.js'
import { customRoute } from './custom-route.js'
import { type CallRunner, includeConcern, runBlock } from './drawing.js'
import { standardRoutes } from './standard-routes.js'

const resources: CallRunner = (drawing, outer, call) => {
  const example = `${call.name}('photos', { only: ['show'] }, () => …)`
  const args = readArguments(call, { names: 'some', options: true, block: 'optional', example })
  const options = readOptions(call, 'resource', args.options)
  for (const name of args.names) {
    const scope = resourceScope(outer, call, name, options, drawing.inflector)
    runBlock(drawing, scope, call, args.block)
    for (const concern of [options.concerns ?? []].flat()) includeConcern(drawing, scope, call, concern, {})
    drawing.routes.push(...standardRoutes(scope, call, options))
  }
}

const match: CallRunner = (drawing, scope, call) => {
  const example = `${call.name}('about', { to: 'pages#about' })`
  const { names, options } = readArguments(call, { names: 'some', options: true, example })
  const checked = readOptions(call, 'route', call.name === 'match' ? options : { ...options, via: call.name })
  for (const name of names) drawing.routes.push(customRoute(scope, call, name, checked))
}

const root: CallRunner = (drawing, outer, call) => {
  const [to, ...rest] = isOptions(call.args[0]) ? [undefined, ...call.args] : call.args
  const { options } = readArguments(call, { options: true, example: "root('pages#home')" }, rest)
  const checked = readOptions(call, 'route', { as: 'root', via: 'get', to, ...options })
  const isInCollection = outer.place === 'block' && !outer.resource?.singular
  drawing.routes.push(
    customRoute(isInCollection ? placeScope(outer, call, 'root') : outer, call, '/', checked),
  )
}

/** The calls that add routes. */
export const ROUTE_CALLS = {
  resources,
  resource: resources,
  root,
  match,
  get: match,
  post: match,
  patch: match,
  put: match,
  delete: match,
} satisfies Record<string, CallRunner>
