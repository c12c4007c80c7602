import type {
  PathNames,
  ResourceOptions,
  RouteConstraints,
  RouteDefaults,
  RouteOptions,
  ScopeOptions,
} from './options.js'

type Block = () => void

/** `call(...names, options?, block?)`. The usual form comes last, as the compiler explains an error by that one. */
interface BlockCall<Options> {
  (...args: [...names: string[], last: string | Options | Block]): void
  (...args: [...names: string[], options: Options, block: Block]): void
  (name: string, options?: Options, block?: Block): void
}

interface RouteCall {
  (...args: [...paths: string[], last: string | RouteOptions]): void
  (path: string, options?: RouteOptions): void
}

/** The calls of a routes file. Each but `action` means what it means in Rails. */
export interface RouteMapper {
  /** The seven routes of a collection: index, create, new, edit, show, update and destroy. */
  readonly resources: BlockCall<ResourceOptions>
  /** The routes of a single record that needs no id, such as a profile. */
  readonly resource: BlockCall<ResourceOptions>
  /** Routes on one record: `/photos/:id/preview`. */
  readonly member: (block: Block) => void
  /** Routes on the whole collection: `/photos/search`. */
  readonly collection: (block: Block) => void
  /** Routes on a record that is not saved yet: `/photos/new/preview`. */
  readonly new: (block: Block) => void
  /** Routes below one record: `/photos/:photo_id/…`. */
  readonly nested: (block: Block) => void
  /** Gives every resource in the block `shallow: true`. */
  readonly shallow: (block: Block) => void
  /** Adds its name to the paths, the route names and the context. */
  readonly namespace: {
    (name: string, block: Block): void
    (name: string, options: ScopeOptions, block: Block): void
  }
  /** Gives a path, or options, to every route in the block. */
  readonly scope: {
    (...args: [...paths: string[], block: Block]): void
    (...args: [...paths: string[], options: ScopeOptions, block: Block]): void
    (options: ScopeOptions, block: Block): void
  }
  /** Names the resource that serves the routes in the block. */
  readonly controller: (name: string, block: Block) => void
  readonly defaults: (defaults: RouteDefaults, block: Block) => void
  readonly constraints: (constraints: RouteConstraints, block: Block) => void
  /** Keeps routes under a name, for `concerns`. The block gets the options given there. */
  readonly concern: <Options extends object = ResourceOptions>(
    name: string,
    block: (options: Options) => void,
  ) => void
  readonly concerns: (...args: [...names: (string | readonly string[])[], last: string | object]) => void
  /** Renames `new` and `edit` in the paths that follow. */
  readonly resourcesPathNames: (names: PathNames) => void
  /** The route of `/`, named `root`. */
  readonly root: {
    (to: NonNullable<RouteOptions['to']>, options?: RouteOptions): void
    (options: RouteOptions): void
  }
  /** GET and POST for one of a resource controller's `actions`: `/orders/:id/ship`. It also takes `{ on: 'collection' }`. */
  readonly action: RouteCall
  /** A route for the verbs in `via`. */
  readonly match: RouteCall
  readonly get: RouteCall
  readonly post: RouteCall
  readonly patch: RouteCall
  readonly put: RouteCall
  readonly delete: RouteCall
  /** Includes `config/routes/<name>.ts`, or the result of another `defineRoutes`. */
  readonly draw: (routes: string | RoutesDefinition) => void
}

export const drawKey: unique symbol = Symbol.for('magic-resource.routes')

/** What `defineRoutes` returns. */
export interface RoutesDefinition {
  readonly [drawKey]: (mapper: RouteMapper) => void
}

/**
 * Declares an app's routes. The first route that fits a request takes it.
 *
 * @example
 * export default defineRoutes(({ root, resources }) => {
 *   root('posts#index')
 *   resources('posts', () => resources('comments', { only: ['create'] }))
 * })
 */
export function defineRoutes(draw: (mapper: RouteMapper) => void): RoutesDefinition {
  return { [drawKey]: draw }
}

export function isRoutesDefinition(value: unknown): value is RoutesDefinition {
  return typeof (value as Partial<RoutesDefinition> | null | undefined)?.[drawKey] === 'function'
}
