import { extname, join, resolve } from 'node:path'
import { placeName } from '../../views-runtime/core/place.js'
import { leadsToAction, type Route } from '../../views-runtime/core/route.js'
import type { ClassicTemplate, View, ViewSet } from '../../views-runtime/core/view.js'
import { defaultViews } from '../../views-runtime/default-views/index.js'
import { type ModelDescription, modelOf } from '../../views-runtime/records/model.js'
import type { Inflector } from '../../views-runtime/words/inflector.js'
import type { RoutesDefinition } from '../routing/define-routes.js'
import {
  type AppFolders,
  filesBelow,
  findAppFolders,
  importDefault,
  importModule,
  loadEach,
  modulesBelow,
  shown,
  withoutExtension,
} from './app-files.js'
import { type CheckedController, checkController } from './define-controller.js'
import { DuplicateViewError, InvalidControllerError } from './errors.js'
import type { MagicResourceOptions } from './options.js'
import { checkOptions, viewName } from './options.js'

export interface Config {
  readonly folders: AppFolders
  /**
   * The merged options: those of `register` win over the config file, which wins over the routes and navigation files.
   */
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

/** Throws for a misnamed controller file. It would be ignored, and its pages served without its hooks. */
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

/** The results of `defineModel` that the files of `app/models` export, by resource name. */
export async function loadModels({ options, folders }: Config): Promise<Map<string, ModelDescription>> {
  const candidates: readonly unknown[] =
    options.models ?? (await exportsBelow(join(folders.code, 'app/models')))
  const models = candidates.flatMap((value) => modelOf(Object(value)) ?? [])
  return new Map(models.map((model) => [model.name, model]))
}

async function exportsBelow(folder: string): Promise<unknown[]> {
  const modules = await loadEach(modulesBelow(folder), importModule)
  return [...modules.values()].flatMap((exports) => Object.values(exports))
}

export interface LoadedViews extends ViewSet {
  /** The file of each of the app's own views that has one. */
  readonly files: ReadonlyMap<string, string>
}

/** The file extensions of the template engines that `@fastify/view` supports. */
const templateExtensions = 'ejs eta hbs handlebars njk pug mustache twig liquid edge dot squirrelly'.split(
  ' ',
)

export async function loadViews(config: Config): Promise<LoadedViews> {
  const { options, folders } = config
  const own = new Map<string, View | ClassicTemplate>(Object.entries(options.views ?? {}))
  const files = new Map<string, string>()
  const unusable = new Map<string, string>()

  const modules = options.views ? [] : [...modulesBelow(join(folders.code, 'app/views'))]
  const found = new Map(modules.filter(([name]) => viewName.test(name)))
  for (const [name, exports] of await loadEach(found, importModule)) {
    const file = found.get(name) as string
    if (typeof exports.default === 'function') {
      own.set(name, exports.default as View)
      files.set(name, file)
    } else {
      unusable.set(name, shown(file))
    }
  }

  for (const [name, file] of templateFiles(config)) {
    const rival = files.get(name)
    if (rival) throw new DuplicateViewError(shown(rival), shown(file), name)
    if (own.has(name)) continue
    own.set(name, { file })
    files.set(name, file)
  }
  const builtIn = new Map<string, View>(options.defaultViews === false ? [] : Object.entries(defaultViews))
  return { own, builtIn, unusable, files }
}

/** Where classic templates are looked for. */
export function templatesFolder({ options: { templates }, folders }: Config): string {
  const named = templates?.root ?? templates?.templates
  if (typeof named === 'string') return resolve(folders.source, named)
  const copied = join(folders.code, 'app/views')
  if (folders.code === folders.source) return copied
  const isCopied = filesBelow(copied).some(([path]) => isTemplate(path, templates?.viewExt))
  return isCopied ? copied : join(folders.source, 'app/views')
}

function templateFiles(config: Config): [name: string, file: string][] {
  return filesBelow(templatesFolder(config))
    .filter(([path]) => isTemplate(path, config.options.templates?.viewExt))
    .map(([path, file]): [string, string] => [withoutExtension(path), file])
    .filter(([name]) => viewName.test(name) && !name.includes('/_'))
}

function isTemplate(path: string, viewExt: string | undefined): boolean {
  const extension = extname(path).slice(1)
  return viewExt ? extension === viewExt : templateExtensions.includes(extension)
}
