import { placeName } from '../../../views-runtime/core/place.js'
import type { ActionRoute } from '../../../views-runtime/core/route.js'
import type { App } from '../../app/load-app.js'
import { viewNameAt } from './view-name.js'

/** The app's own files that serve a route: the controller that has its action, and its page. */
export function routeFiles(
  { site, controllers, views }: App,
  route: Pick<ActionRoute, 'resource' | 'context' | 'action'>,
): { action?: string; page?: string } {
  const controller = controllers.get(placeName(route))
  const page = viewNameAt(views, site.place(route.resource, route.context), route.action)
  return {
    action: controller?.actions.has(route.action) ? controller.file : undefined,
    page: page && views.files.get(page),
  }
}
