import { BoundedCache } from '../bounded-cache.js'
import type { Lookup } from '../languages/lookup.js'
import type { Target } from './target.js'
import type { View } from './view.js'

/** A resource in a context. It keeps what has been looked up there. */
export interface Place extends Lookup {
  readonly resource: string
  readonly context: string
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
