import { type Place, placeName } from '../../../views-runtime/core/place.js'
import { filesAt, findLayout } from '../../../views-runtime/rendering/find-view.js'
import type { App } from '../../app/load-app.js'
import { nameAmong, viewNameAt } from '../project/app-contents.js'

/** A view that the plugin renders by itself, with no pattern in the sources. */
interface Entrance {
  readonly view: string
  readonly place: Place
  readonly isCertain: boolean
}

/** The page that a resource controller shows again for invalid input. */
const formPages = new Map([
  ['create', 'new'],
  ['update', 'edit'],
])

export function entrancesAt({ views, controllers }: App, place: Place): Entrance[] {
  const pageOf = (name: string | undefined): string[] => {
    // A file without a default export is reported by the pattern or the route that needs it.
    try {
      return [(name && viewNameAt(views, place, name)) || []].flat()
    } catch {
      return []
    }
  }
  const actions = [...place.targets.keys()]
  const pages = actions.flatMap(pageOf)
  const forms = controllers.has(placeName(place))
    ? actions.flatMap((action) => pageOf(formPages.get(action)))
    : []
  const errorPages = [...views.own.keys()].filter(
    (name) => place.resource === 'errors' && /^errors\/(?:.+\/)?(?:\d{3}|default)$/.test(name),
  )
  const layouts = [...views.own.keys(), ...views.builtIn.keys()].filter((name) => name.startsWith('layouts/'))
  const layout = nameAmong(views, layouts, findLayout(views, place.context))
  const mayUseLayout = layout !== undefined && (actions.length > 0 || place.resource === 'errors')
  // A table looks for the partial of each of its columns.
  const cells = filesAt(views, place).flatMap((file) => (file.startsWith('_cell_') ? pageOf(file) : []))
  return [
    ...pages.map((view) => ({ view, place, isCertain: true })),
    ...[...forms, ...cells, ...errorPages].map((view) => ({ view, place, isCertain: false })),
    ...(mayUseLayout ? [{ view: layout, place, isCertain: pages.length > 0 }] : []),
  ]
}
