import { extname, join, resolve } from 'node:path'
import type { ClassicTemplate, View, ViewSet } from '../../../views-runtime/core/view.js'
import { defaultViews } from '../../../views-runtime/default-views/index.js'
import { viewName } from '../config/check-options.js'
import { filesBelow, modulesBelow, shown, withoutExtension } from './app-files.js'
import { DuplicateViewError } from './errors.js'
import { importModule, loadEach } from './import-module.js'
import type { Config } from './load-config.js'

export interface LoadedViews extends ViewSet {
  /** The file of each of the app's own views that has one. */
  readonly files: ReadonlyMap<string, string>
}

/** Those of the engines that `@fastify/view` serves. */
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
