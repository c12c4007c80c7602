import type { Place } from '../../../views-runtime/core/place.js'
import type { ViewSet } from '../../../views-runtime/core/view.js'
import { firstView, viewNames } from '../../../views-runtime/rendering/find-view.js'

/** The name of the view that a page (`show`) or a partial (`_card`) is found under: `books/_card`. */
export function viewNameAt(views: ViewSet, place: Place, file: string): string | undefined {
  const names = viewNames(place, file)
  return nameAmong(views, names, firstView(views, names))
}

/** Which of some names a view was found under. */
export function nameAmong(
  { own, builtIn }: ViewSet,
  names: Iterable<string>,
  view: unknown,
): string | undefined {
  if (view === undefined) return undefined
  return [...names].find((name) => (own.get(name) ?? builtIn.get(name)) === view)
}
