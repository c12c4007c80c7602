import type { Place } from '../../views-runtime/core/place.js'
import type { Rules } from '../access/rules.js'
import type { Definition } from '../models/definition.js'
import type { ResourceControllerOptions } from './options.js'

/** What a resource controller was made of. */
export interface Served {
  readonly definition: Definition
  readonly rules: Rules
  readonly options: ResourceControllerOptions
  readonly standardActions: ReadonlySet<unknown>
}

const places = new WeakMap<Place, Served>()

export function serve(place: Place, served: Served): void {
  places.set(place, served)
}

/** Undefined where the place has a hand-written controller, or none. */
export function servedAt(place: Place): Served | undefined {
  return places.get(place)
}
