import { isWide, type Segment, type Variant } from './parse-path-pattern.js'

interface Indexed {
  /** Its place among the declared routes. */
  readonly order: number
  readonly variants: readonly Variant[]
}

/** Narrows all routes down to the few that are worth matching. Both lists are in declared order. */
export interface RouteIndex<Route> {
  /** The routes that may take a path. */
  candidates(path: string): readonly Route[]
  /** The earlier routes that may take one of a route's paths. */
  overlapping(route: Route): readonly Route[]
}

const ANY_SEGMENT = Symbol('any segment')
const ANY_SEGMENTS = Symbol('any segments')

/** A segment is filed under its text up to the first dot, so that `posts` and `posts.json` share a branch. */
type Key = string | typeof ANY_SEGMENT | typeof ANY_SEGMENTS

interface Branch<Route> {
  readonly routes: Route[]
  readonly branches: Map<Key, Branch<Route>>
}

function stemOf(text: string): string {
  const dot = text.indexOf('.')
  return (dot === -1 ? text : text.slice(0, dot)).toLowerCase()
}

function keyOf(segment: Segment): Key {
  const [first] = segment
  if (isWide(segment)) return ANY_SEGMENTS
  if (first === undefined) return ''
  const hasStem = first.kind === 'text' && (segment.length === 1 || first.text.includes('.'))
  return hasStem ? stemOf(first.text) : ANY_SEGMENT
}

function add<Route>(root: Branch<Route>, route: Route, variant: Variant): void {
  let branch = root
  for (const key of variant.map(keyOf)) {
    const next = branch.branches.get(key) ?? { routes: [], branches: new Map() }
    branch.branches.set(key, next)
    branch = next
    if (key === ANY_SEGMENTS) break
  }
  if (branch.routes.at(-1) !== route) branch.routes.push(route)
}

function merge<Route extends Indexed>(a: readonly Route[], b: readonly Route[]): readonly Route[] {
  if (a.length === 0) return b
  if (b.length === 0) return a
  return [...new Set([...a, ...b])].sort((x, y) => x.order - y.order)
}

const NONE: readonly never[] = []

function alongPath<Route extends Indexed>(
  branch: Branch<Route> | undefined,
  path: string,
  start: number,
): readonly Route[] {
  if (!branch) return NONE
  if (start > path.length) return branch.routes
  const slash = path.indexOf('/', start)
  const end = slash === -1 ? path.length : slash
  const { branches } = branch
  const byText = alongPath(branches.get(stemOf(path.slice(start, end))), path, end + 1)
  const byParam = alongPath(branches.get(ANY_SEGMENT), path, end + 1)
  return merge(merge(byText, byParam), branches.get(ANY_SEGMENTS)?.routes ?? NONE)
}

function alongKeys<Route>(branch: Branch<Route>, keys: readonly Key[]): Route[] {
  const [key, ...rest] = keys
  if (key === undefined) return branch.routes
  return [...branch.branches].flatMap(([other, next]) => {
    if (other === ANY_SEGMENTS) return next.routes
    if (key === ANY_SEGMENTS) return [...next.routes, ...alongKeys(next, keys)]
    return key === other || key === ANY_SEGMENT || other === ANY_SEGMENT ? alongKeys(next, rest) : []
  })
}

export function indexRoutes<Route extends Indexed>(routes: readonly Route[]): RouteIndex<Route> {
  const root: Branch<Route> = { routes: [], branches: new Map() }
  for (const route of routes) for (const variant of route.variants) add(root, route, variant)
  return {
    candidates: (path) => alongPath(root, path, 1),
    overlapping(route) {
      const found = new Set(route.variants.flatMap((variant) => alongKeys(root, variant.map(keyOf))))
      return [...found].filter(({ order }) => order < route.order).sort((a, b) => a.order - b.order)
    },
  }
}
