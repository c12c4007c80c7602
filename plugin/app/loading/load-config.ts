import { join } from 'node:path'
import type { RoutesDefinition } from '../../routing/define-routes.js'
import { checkOptions } from '../config/check-options.js'
import type { MagicResourceOptions } from '../config/options.js'
import { modulesBelow, shown } from './app-files.js'
import { type AppFolders, findAppFolders } from './app-folders.js'
import { importDefault, loadEach } from './import-module.js'

export interface Config {
  readonly folders: AppFolders
  /** Those of `register`, over the config file's, over the routes and the menu of their own files. */
  readonly options: MagicResourceOptions
  /** The files of `config/routes/`, by the name that `draw` takes. */
  readonly routeFiles: ReadonlyMap<string, RoutesDefinition>
}

const examples = { routes: 'defineRoutes(({ resources }) => { ... })', navigation: "['properties#index']" }

export async function loadConfig(given: unknown): Promise<Config> {
  const registered = checkOptions(given, 'register(magicResource, ...)')
  const start = findAppFolders(registered.root)
  const file = modulesBelow(join(start.code, 'config')).get('magic-resource')
  const configured = file ? checkOptions(await importDefault(file, 'defineConfig({ ... })'), shown(file)) : {}
  const options = { ...configured, ...registered }

  const folders = findAppFolders(options.root)
  const modules = modulesBelow(join(folders.code, 'config'))
  for (const name of ['routes', 'navigation'] as const) {
    const own = modules.get(name)
    if (own && options[name] === undefined) Object.assign(options, await loadOption(name, own))
  }
  const routeFiles = await loadEach(
    modulesBelow(join(folders.code, 'config/routes')),
    async (each) => (await loadOption('routes', each)).routes as RoutesDefinition,
  )
  return { folders, options, routeFiles }
}

async function loadOption(name: keyof typeof examples, file: string): Promise<MagicResourceOptions> {
  return checkOptions({ [name]: await importDefault(file, examples[name]) }, shown(file))
}
