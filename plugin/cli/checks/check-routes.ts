import { join } from 'node:path'
import { placeName } from '../../../views-runtime/core/place.js'
import { leadsToAction } from '../../../views-runtime/core/route.js'
import type { App } from '../../app/load-app.js'
import { checkAgainstRoutes, requirePage } from '../../controllers/boot-checks.js'
import { hiddenRoutes } from '../../routing/hidden-routes.js'
import type { DeclaredRoute } from '../../routing/route-table.js'
import { errorAt, type Finding, type Location, showLocation } from '../terminal/output.js'

/** Routes that no request can reach, and what would stop the boot. */
export function checkRoutes(app: App): Finding[] {
  const { table, site, controllers } = app
  const unknown: Location = { file: join(app.folders.source, 'config/routes.ts'), line: 1 }
  const locate = (route: DeclaredRoute): Location => route.source() ?? unknown

  const hidden = hiddenRoutes(table).map(({ route, hiddenBy }) =>
    errorAt(
      locate(route),
      `No request reaches ${describe(route)}, because ${describe(hiddenBy)} (${showLocation(locate(hiddenBy))}) comes first. Move it above that one, or give it another path.`,
    ),
  )
  const unserved = table.routes
    .filter(leadsToAction)
    .filter((route) => !controllers.get(placeName(route))?.actions.has(route.action))
    .flatMap((route) => attempt(locate(route), () => requirePage(app, route)))
  const wrongControllers = [...controllers].flatMap(([name, controller]) =>
    attempt(controller.file ? { file: controller.file, line: 1 } : unknown, () =>
      checkAgainstRoutes(site, name, controller),
    ),
  )
  return [...hidden, ...unserved, ...wrongControllers]
}

function describe({ methods, path }: DeclaredRoute): string {
  return `${methods.join('|')} ${path}`
}

function attempt(location: Location, check: () => void): Finding[] {
  try {
    check()
    return []
  } catch (error) {
    return [errorAt(location, (error as Error).message)]
  }
}
