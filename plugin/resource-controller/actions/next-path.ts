import type { Site } from '../../../views-runtime/core/site.js'
import { openPath, recordPath } from '../../../views-runtime/paths/open-path.js'
import { asView, type Exchange } from '../exchange.js'

function rootPath(site: Site): string {
  try {
    return site.path('root')
  } catch {
    return '/'
  }
}

export function nearestPath(exchange: Exchange, isGone = false): string | Promise<string> {
  return asView(exchange, nearestPath, () => firstOpenPath(exchange, isGone))
}

/** The nearest page that exists and is open to the user. A record that is gone has none of its own. */
export function firstOpenPath({ scope, place, parent }: Exchange, isGone: boolean): string {
  const open = (action: string): string | undefined => openPath(scope, place, action)
  return (
    (isGone ? undefined : open('show')) ??
    open('index') ??
    (parent && recordPath(scope, parent)) ??
    (isGone ? undefined : open('edit')) ??
    open('new') ??
    rootPath(scope.visit.site)
  )
}
