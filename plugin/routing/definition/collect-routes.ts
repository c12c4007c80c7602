import { didYouMean } from '../../../views-runtime/did-you-mean.js'
import type { Inflector } from '../../../views-runtime/inflector.js'
import { drawKey, isRoutesDefinition, type RouteMapper, type RoutesDefinition } from '../define-routes.js'
import { type Call, recordCall, refuse } from './call.js'
import { customRoute } from './custom-route.js'
import type { RouteRequest } from './declare-route.js'
import { type Block, readArguments } from './read-arguments.js'
import { isOptions, readOptions } from './read-options.js'
import { nestedIfInBlock, placeScope, resourceScope } from './resource-scope.js'
import { narrowScope, type Scope, topScope } from './scope.js'
import { standardRoutes } from './standard-routes.js'

export interface CollectSettings {
  readonly inflector: Inflector
  /** The files of `config/routes/`, by the name that `draw` takes. */
  readonly files: ReadonlyMap<string, RoutesDefinition>
}

/** The state of a routes file while it runs. */
interface Drawing extends CollectSettings {
  readonly mapper: RouteMapper
  readonly routes: RouteRequest[]
  readonly concerns: Map<string, Block>
  /** The concerns and files that are running now. */
  readonly included: Set<unknown>
  /** Undefined once the file has run. */
  scope: Scope | undefined
}

type Handler = (drawing: Drawing, scope: Scope, call: Call) => void

function runBlock(drawing: Drawing, scope: Scope, call: Call, block: () => unknown): void {
  const outer = drawing.scope
  drawing.scope = scope
  try {
    const result = block()
    if (!(result instanceof Promise)) return
    result.catch(() => {})
    refuse(call, 'routes are declared at once, so the function cannot be async. Await before defineRoutes.')
  } finally {
    drawing.scope = outer
  }
}

function include(drawing: Drawing, scope: Scope, call: Call, block: Block, argument: unknown): void {
  if (drawing.included.has(block)) refuse(call, 'it includes itself, without end. Remove the inner call.')
  drawing.included.add(block)
  runBlock(drawing, scope, call, () => block(argument))
  drawing.included.delete(block)
}

function includeConcern(drawing: Drawing, scope: Scope, call: Call, name: string, options: object): void {
  const block = drawing.concerns.get(name)
  if (!block) {
    const suggestion = didYouMean(name, drawing.concerns.keys())
    refuse(call, `no concern is named "${name}". Declare it first: concern('${name}', () => …).${suggestion}`)
  }
  include(drawing, scope, call, block, options)
}

const resources: Handler = (drawing, outer, call) => {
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

const match: Handler = (drawing, scope, call) => {
  const example = `${call.name}('about', { to: 'pages#about' })`
  const { names, options } = readArguments(call, { names: 'some', options: true, example })
  const checked = readOptions(call, 'route', call.name === 'match' ? options : { ...options, via: call.name })
  for (const name of names) drawing.routes.push(customRoute(scope, call, name, checked))
}

const root: Handler = (drawing, outer, call) => {
  const [to, ...rest] = isOptions(call.args[0]) ? [undefined, ...call.args] : call.args
  const { options } = readArguments(call, { options: true, example: "root('pages#home')" }, rest)
  const checked = readOptions(call, 'route', { as: 'root', via: 'get', to, ...options })
  const isInCollection = outer.place === 'block' && !outer.resource?.singular
  drawing.routes.push(
    customRoute(isInCollection ? placeScope(outer, call, 'root') : outer, call, '/', checked),
  )
}

function place(name: 'member' | 'collection' | 'new' | 'nested'): Handler {
  return (drawing, scope, call) => {
    const { block } = readArguments(call, { block: 'required', example: `${name}(() => get('preview'))` })
    runBlock(drawing, placeScope(scope, call, name), call, block)
  }
}

/** A call that is a scope with the one option of its own name: `defaults({ format: 'json' }, () => …)`. */
function oneOption(example: string): Handler {
  return (drawing, scope, call) => {
    const [value, ...rest] = call.args
    const { block } = readArguments(call, { block: 'required', example }, rest)
    const options = readOptions(call, 'scope', { [call.name]: value ?? null })
    runBlock(drawing, narrowScope(scope, call, options), call, block)
  }
}

const HANDLERS: Record<keyof RouteMapper, Handler> = {
  resources,
  resource: resources,
  member: place('member'),
  collection: place('collection'),
  new: place('new'),
  nested: place('nested'),
  root,
  match,
  get: match,
  post: match,
  patch: match,
  put: match,
  delete: match,
  controller: oneOption("controller('pages', () => …)"),
  defaults: oneOption("defaults({ format: 'json' }, () => …)"),
  constraints: oneOption("constraints({ subdomain: 'api' }, () => …)"),

  shallow(drawing, scope, call) {
    const { block } = readArguments(call, { block: 'required', example: 'shallow(() => …)' })
    runBlock(drawing, { ...scope, shallow: true }, call, block)
  },

  scope(drawing, scope, call) {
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
    runBlock(drawing, narrowScope(scope, call, checked), call, block)
  },

  namespace(drawing, scope, call) {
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
    runBlock(drawing, narrowScope(nestedIfInBlock(scope, call), call, { ...lasting, ...own }), call, block)
  },

  resourcesPathNames(_drawing, scope, call) {
    const { options } = readArguments(call, { options: true, example: "resourcesPathNames({ new: 'neu' })" })
    const { pathNames = {} } = readOptions(call, 'scope', { pathNames: options })
    for (const [action, word] of Object.entries(pathNames)) scope.pathNames.set(action, word)
  },

  concern(drawing, _scope, call) {
    const example = "concern('commentable', () => resources('comments'))"
    const { names, block } = readArguments(call, { names: 'one', block: 'required', example })
    drawing.concerns.set(names[0] as string, block)
  },

  concerns(drawing, scope, call) {
    const { names, options } = readArguments(call, {
      names: 'some',
      options: true,
      example: "concerns('commentable')",
    })
    for (const name of names) includeConcern(drawing, scope, call, name, options)
  },

  draw(drawing, scope, call) {
    const [source] = call.args
    const definition = typeof source === 'string' ? drawing.files.get(source) : source
    if (isRoutesDefinition(definition)) {
      include(drawing, scope, call, definition[drawKey] as Block, drawing.mapper)
    } else if (typeof source === 'string') {
      const suggestion = didYouMean(source, drawing.files.keys())
      refuse(
        call,
        `create config/routes/${source}.ts, with defineRoutes(...) as its default export.${suggestion}`,
      )
    } else {
      refuse(call, 'it takes the name of a file in config/routes/, or the result of defineRoutes(...).')
    }
  },
}

/** Runs a routes file, and gives the routes that it asks for, in order. */
export function collectRoutes(definition: RoutesDefinition, settings: CollectSettings): RouteRequest[] {
  const calls = Object.entries(HANDLERS).map(([name, handler]) => {
    function callee(...args: unknown[]): void {
      const call = recordCall(name, args, callee)
      if (!drawing.scope) refuse(call, 'it ran after defineRoutes had returned. Declare every route at once.')
      handler(drawing, drawing.scope, call)
    }
    return [name, callee]
  })
  const mapper = Object.fromEntries(calls) as RouteMapper
  const drawing: Drawing = {
    ...settings,
    mapper,
    routes: [],
    concerns: new Map(),
    included: new Set(),
    scope: undefined,
  }
  const draw = definition[drawKey] as Block
  include(drawing, topScope(), { name: 'defineRoutes', args: [draw] }, draw, mapper)
  return drawing.routes
}
