import { join } from 'node:path'
import { placeName } from '../../../views-runtime/core/place.js'
import { leadsToAction, type Route } from '../../../views-runtime/core/route.js'
import type { Inflector } from '../../../views-runtime/words/inflector.js'
import { type CheckedController, checkController } from '../controllers/check-controller.js'
import { InvalidControllerError } from '../controllers/errors.js'
import { modulesBelow, shown } from './app-files.js'
import { importDefault, loadEach } from './import-module.js'
import type { Config } from './load-config.js'

/** The app's controllers, by `resource::context`. */
export async function loadControllers(
  { options, folders }: Config,
  routes: readonly Route[],
  inflector: Inflector,
): Promise<Map<string, CheckedController>> {
  if (options.controllers) {
    const given = Object.entries(options.controllers)
    return new Map(given.map(([name, controller]) => [name, checkController(controller, `'${name}'`)]))
  }
  const modules = [...modulesBelow(join(folders.code, 'app/controllers'))]
  const files = new Map<string, string>()
  const others: typeof modules = []
  const routed = new Set(routes.map((route) => route.resource))
  for (const [path, file] of modules) {
    const [, resource, context] = /^([^/]+)\/([^/]+)_controller$/.exec(path) ?? []
    if (resource) files.set(`${resource}::${context}`, file)
    if (!resource || !routed.has(resource)) others.push([path, file])
  }
  refuseMisnamed(others, files, routes, inflector)
  return loadEach(files, async (file) => ({
    ...checkController(await importDefault(file, 'defineController({ ... })'), shown(file)),
    file,
  }))
}

/** A controller under another name would be passed over, and its pages served without its hooks. */
function refuseMisnamed(
  modules: readonly [path: string, file: string][],
  found: ReadonlyMap<string, string>,
  routes: readonly Route[],
  inflector: Inflector,
): void {
  const letters = (path: string): string => path.toLowerCase().replace(/[\W_]/g, '')
  const files = new Map(modules.map(([path, file]) => [letters(path), file]))
  for (const route of routes.filter(leadsToAction)) {
    if (found.has(placeName(route))) continue
    const { resource, context } = route
    const spellings = [resource, inflector.singular(resource)].flatMap((name) =>
      ['controller', `${name}controller`, `${context}controller`, context].map((end) => letters(name + end)),
    )
    const file = spellings.map((spelling) => files.get(spelling)).find(Boolean)
    if (file === undefined) continue
    const reason = `under that name it is not loaded. Move it to app/controllers/${resource}/${context}_controller.ts.`
    throw new InvalidControllerError(shown(file), reason)
  }
}
