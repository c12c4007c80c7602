import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import type { Inflector } from '../../../../views-runtime/words/inflector.js'
import type { RouteMapper, RoutesDefinition } from '../../define-routes.js'
import { type Call, refuse } from '../arguments/call.js'
import type { CallBlock } from '../arguments/read-arguments.js'
import type { RouteRequest } from '../declaring/declare-route.js'
import type { RouteScope } from '../scopes/scope.js'

export interface DrawingSettings {
  readonly inflector: Inflector
  /** The files of `config/routes/`, by the name that `draw` takes. */
  readonly files: ReadonlyMap<string, RoutesDefinition>
}

/** The state of a routes file while it runs. */
export interface Drawing extends DrawingSettings {
  readonly mapper: RouteMapper
  readonly routes: RouteRequest[]
  readonly concerns: Map<string, CallBlock>
  /** The concerns and files that are running now. */
  readonly included: Set<unknown>
  /** Undefined once the file has run. */
  scope: RouteScope | undefined
}

/** Carries out one call of a routes file. */
export type CallRunner = (drawing: Drawing, scope: RouteScope, call: Call) => void

export function runBlock(drawing: Drawing, scope: RouteScope, call: Call, block: () => unknown): void {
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

export function include(
  drawing: Drawing,
  scope: RouteScope,
  call: Call,
  block: CallBlock,
  argument: unknown,
): void {
  if (drawing.included.has(block)) refuse(call, 'it includes itself, without end. Remove the inner call.')
  drawing.included.add(block)
  runBlock(drawing, scope, call, () => block(argument))
  drawing.included.delete(block)
}

export function includeConcern(
  drawing: Drawing,
  scope: RouteScope,
  call: Call,
  name: string,
  options: object,
): void {
  const block = drawing.concerns.get(name)
  if (!block) {
    const suggestion = didYouMean(name, drawing.concerns.keys())
    refuse(call, `no concern is named "${name}". Declare it first: concern('${name}', () => …).${suggestion}`)
  }
  include(drawing, scope, call, block, options)
}
