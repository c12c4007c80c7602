import type { Place } from '../../views-runtime/core/place.js'
import type { Site } from '../../views-runtime/core/site.js'
import { openPath, recordPath } from '../../views-runtime/paths/open-path.js'
import { readingAsView } from '../requests/preload.js'
import type { RequestVisit } from '../requests/request-visit.js'

function rootPath(site: Site): string {
  try {
    return site.path('root')
  } catch {
    return '/'
  }
}

/** The nearest page that exists and is open to the user. A record that is gone has none of its own. */
export async function nearestPath(visit: RequestVisit, parent?: object, isGone = false): Promise<string> {
  const { scope, site } = visit
  const open = (action: string): string | undefined => openPath(scope, scope.place as Place, action)
  return readingAsView(
    visit,
    nearestPath,
    { resource: scope.record, parent },
    () =>
      (isGone ? undefined : open('show')) ??
      open('index') ??
      (parent && recordPath(scope, parent)) ??
      (isGone ? undefined : open('edit')) ??
      open('new') ??
      rootPath(site),
  )
}
