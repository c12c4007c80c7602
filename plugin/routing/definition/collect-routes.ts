import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { drawKey, isRoutesDefinition, type RouteMapper, type RoutesDefinition } from '../define-routes.js'
import { type CallBlock, readArguments, readOptions, recordCall, refuse } from './arguments.js'
import type { RouteRequest } from './declare-route.js'
import {
  type CallRunner,
  include,
  includeConcern,
  ROUTE_CALLS,
  type RoutesFile,
  type RoutesFileSettings,
  runBlock,
} from './route-calls.js'
import { narrowScope, nestedIfInBlock, placeScope, topScope } from './route-scope.js'

function place(name: 'member' | 'collection' | 'new' | 'nested'): CallRunner {
  return (routesFile, scope, call) => {
    const { block } = readArguments(call, { block: 'required', example: `${name}(() => get('preview'))` })
    runBlock(routesFile, placeScope(scope, call, name), call, block)
  }
}

/** A call that is a scope with the one option of its own name: `defaults({ format: 'json' }, () => …)`. */
function oneOption(example: string): CallRunner {
  return (routesFile, scope, call) => {
    const [value, ...rest] = call.args
    const { block } = readArguments(call, { block: 'required', example }, rest)
    const options = readOptions(call, 'scope', { [call.name]: value ?? null })
    runBlock(routesFile, narrowScope(scope, call, options), call, block)
  }
}

/** The routing calls that set options for the routes in their block, or for those that follow. */
const SCOPE_CALLS = {
  member: place('member'),
  collection: place('collection'),
  new: place('new'),
  nested: place('nested'),
  controller: oneOption("controller('pages', () => …)"),
  defaults: oneOption("defaults({ format: 'json' }, () => …)"),
  constraints: oneOption("constraints({ subdomain: 'api' }, () => …)"),

  shallow(routesFile, scope, call) {
    const { block } = readArguments(call, { block: 'required', example: 'shallow(() => …)' })
    runBlock(routesFile, { ...scope, shallow: true }, call, block)
  },

  scope(routesFile, scope, call) {
    const example = "scope('admin', { as: 'admin' }, () => …)"
    const { names, options, block } = readArguments(call, {
      names: 'any',
      options: true,
      block: 'required',
      example,
    })
    const checked = readOptions(
      call,
      'scope',
      names.length > 0 ? { ...options, path: names.join('/') } : options,
    )
    runBlock(routesFile, narrowScope(scope, call, checked), call, block)
  },

  namespace(routesFile, scope, call) {
    const example = "namespace('admin', () => …)"
    const { names, options, block } = readArguments(call, {
      names: 'one',
      options: true,
      block: 'required',
      example,
    })
    const [name] = names
    const own = { path: name, as: name, module: name, ...readOptions(call, 'scope', options) }
    const lasting = { shallowPath: own.path || '', shallowPrefix: own.as || '' }
    runBlock(routesFile, narrowScope(nestedIfInBlock(scope, call), call, { ...lasting, ...own }), call, block)
  },

  resourcesPathNames(_drawing, scope, call) {
    const { options } = readArguments(call, { options: true, example: "resourcesPathNames({ new: 'neu' })" })
    const { pathNames = {} } = readOptions(call, 'scope', { pathNames: options })
    for (const [action, word] of Object.entries(pathNames)) scope.pathNames.set(action, word)
  },
} satisfies Record<string, CallRunner>

/** The calls that reuse routes written elsewhere. */
const INCLUDE_CALLS = {
  concern(routesFile, _scope, call) {
    const example = "concern('commentable', () => resources('comments'))"
    const { names, block } = readArguments(call, { names: 'one', block: 'required', example })
    routesFile.concerns.set(names[0] as string, block)
  },

  concerns(routesFile, scope, call) {
    const { names, options } = readArguments(call, {
      names: 'some',
      options: true,
      example: "concerns('commentable')",
    })
    for (const name of names) includeConcern(routesFile, scope, call, name, options)
  },

  draw(routesFile, scope, call) {
    const [source] = call.args
    const definition = typeof source === 'string' ? routesFile.files.get(source) : source
    if (isRoutesDefinition(definition)) {
      include(routesFile, scope, call, definition[drawKey] as CallBlock, routesFile.mapper)
    } else if (typeof source === 'string') {
      const suggestion = didYouMean(source, routesFile.files.keys())
      refuse(
        call,
        `create config/routes/${source}.ts, with defineRoutes(...) as its default export.${suggestion}`,
      )
    } else {
      refuse(call, 'it takes the name of a file in config/routes/, or the result of defineRoutes(...).')
    }
  },
} satisfies Record<string, CallRunner>

const HANDLERS: Record<keyof RouteMapper, CallRunner> = { ...ROUTE_CALLS, ...SCOPE_CALLS, ...INCLUDE_CALLS }

/** Runs a routes file, and gives the routes that it asks for, in order. */
export function collectRoutes(definition: RoutesDefinition, settings: RoutesFileSettings): RouteRequest[] {
  const calls = Object.entries(HANDLERS).map(([name, handler]) => {
    function callee(...args: unknown[]): void {
      const call = recordCall(name, args, callee)
      if (!routesFile.scope)
        refuse(call, 'it ran after defineRoutes had returned. Declare every route at once.')
      handler(routesFile, routesFile.scope, call)
    }
    return [name, callee]
  })
  const mapper = Object.fromEntries(calls) as RouteMapper
  const routesFile: RoutesFile = {
    ...settings,
    mapper,
    routes: [],
    concerns: new Map(),
    included: new Set(),
    scope: undefined,
  }
  const draw = definition[drawKey] as CallBlock
  include(routesFile, topScope(), { name: 'defineRoutes', args: [draw] }, draw, mapper)
  return routesFile.routes
}
