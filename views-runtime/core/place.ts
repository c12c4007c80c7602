import type { Lookup } from '../languages/lookup.js'
import type { Target } from './target.js'
import type { ClassicTemplate, View } from './view.js'

/** A resource in a context. It keeps what has been looked up there. */
export interface Place extends Lookup {
  readonly resource: string
  readonly context: string
  /** The actions that routes lead to, by name. */
  readonly targets: Map<string, Target>
  /** Finds a view by its file, as `viewAt` does. */
  views: ((file: string) => View | ClassicTemplate | false) | undefined
}

export function createPlace(resource: string, context: string): Place {
  return {
    resource,
    context,
    chain: [[resource, context], [resource], ['resources', context], ['resources']],
    targets: new Map(),
    views: undefined,
  }
}

/** `books::crud` */
export function placeName({ resource, context }: Pick<Place, 'resource' | 'context'>): string {
  return `${resource}::${context}`
}
