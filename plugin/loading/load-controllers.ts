import { join } from 'node:path'
import { type CheckedController, checkController } from '../controllers/check-controller.js'
import { modulesBelow, shown } from './app-files.js'
import { importDefault, loadEach } from './import-module.js'
import type { Config } from './load-config.js'

/** The app's controllers, by `resource::context`. */
export async function loadControllers({ options, folders }: Config): Promise<Map<string, CheckedController>> {
  if (options.controllers) {
    const given = Object.entries(options.controllers)
    return new Map(given.map(([name, controller]) => [name, checkController(controller, `'${name}'`)]))
  }
  const files = [...modulesBelow(join(folders.code, 'app/controllers'))].flatMap(([path, file]) => {
    const [, resource, context] = /^([^/]+)\/([^/]+)_controller$/.exec(path) ?? []
    return resource ? [[`${resource}::${context}`, file] as const] : []
  })
  return loadEach(files, async (file) => ({
    ...checkController(await importDefault(file, 'defineController({ ... })'), shown(file)),
    file,
  }))
}
