import { type Place, placeName } from '../../views-runtime/core/place.js'
import type { Rules } from '../access/rules.js'
import type { Definition } from '../models/definition.js'
import type { RequestVisit } from '../requests/request-visit.js'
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

/** Whether a resource controller runs an action as it comes, with none of the app's in its place. */
export function isStandard({ server }: RequestVisit, place: Place, action: string): boolean {
  return (
    servedAt(place)?.standardActions.has(
      server.app.controllers.get(placeName(place))?.actions.get(action),
    ) === true
  )
}
