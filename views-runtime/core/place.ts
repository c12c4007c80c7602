import { BoundedCache } from '../bounded-cache.js'
import type { Target } from './target.js'
import type { View } from './view.js'

/** A resource in a context. It keeps what has been looked up there. */
export interface Place {
  readonly resource: string
  readonly context: string
  /** Where texts and views are looked for, in order: `['users', 'crud']`, `['users']`, ... */
  readonly chain: readonly (readonly string[])[]
  /** The actions that routes lead to, by name. */
  readonly targets: Map<string, Target>
  readonly partials: BoundedCache<View>
}

export function createPlace(resource: string, context: string): Place {
  return {
    resource,
    context,
    chain: [[resource, context], [resource], ['resources', context], ['resources']],
    targets: new Map(),
    partials: new BoundedCache(),
  }
}

/** `books::crud` */
export function placeName({ resource, context }: Pick<Place, 'resource' | 'context'>): string {
  return `${resource}::${context}`
}

/** The full keys that a text is looked for under, in order. */
export function textKeys({ chain }: Place, key: string): string[] {
  return chain.map((path) => [...path, key].join('.'))
}
