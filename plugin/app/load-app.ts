import { builtInFormTypes } from '../../views-runtime/core/form-type.js'
import type { RenderingSite } from '../../views-runtime/core/scope.js'
import type { MagicSwitches } from '../../views-runtime/core/site.js'
import { createSite, type Site } from '../../views-runtime/core/site.js'
import { createFieldTypes } from '../../views-runtime/fields/types/registry.js'
import { viewHandle } from '../../views-runtime/handle/handle.js'
import { targetAt } from '../../views-runtime/paths/find-target.js'
import { parsePattern } from '../../views-runtime/patterns/patterns.js'
import { chooseRenderer } from '../../views-runtime/rendering/renderer.js'
import { createInflector } from '../../views-runtime/words/inflector.js'
import { drawRoutes, type RouteTable } from '../routing/route-table.js'
import type { CheckedController } from './define-controller.js'
import { InvalidFieldTypeError } from './errors.js'
import { listOf, oneOf } from './expectations.js'
import { type Locales, loadLocales } from './load-locales.js'
import {
  type Config,
  type LoadedViews,
  loadConfig,
  loadControllers,
  loadModels,
  loadViews,
} from './load-modules.js'
import { loadBrand, loadMenu } from './load-shell.js'
import type { MagicResourceOptions } from './options.js'

/** An app's files and options, read and checked. The plugin serves it, and the command line inspects it. */
export interface App extends Config {
  readonly site: RenderingSite
  readonly table: RouteTable
  /** By `resource::context`. */
  readonly controllers: ReadonlyMap<string, CheckedController>
  readonly views: LoadedViews
  readonly locales: Locales
}

/** `outerPrefix` is that of the plugins around this one. */
export async function loadApp(given: unknown, outerPrefix = ''): Promise<App> {
  const config = await loadConfig(given)
  const { options, routeFiles } = config
  const { defaultContext = 'crud', defaultFormType = 'simple' } = options

  const inflector = createInflector(options.inflections)
  const prefix = options.prefix ? `${outerPrefix}/${options.prefix}`.replace(/\/+/g, '/') : outerPrefix
  const table = drawRoutes(options.routes, { defaultContext, inflector, prefix, files: routeFiles })
  const formTypes = new Map(Object.entries({ ...builtInFormTypes, ...options.formTypes }))
  oneOf(...formTypes.keys())(defaultFormType, 'defaultFormType', 'the options')

  const locales = await loadLocales(config)
  const [controllers, views, models] = await Promise.all([
    loadControllers(config, table.routes, inflector),
    loadViews(config),
    loadModels(config),
  ])
  const site = createSite({
    defaultContext,
    defaultFormType,
    formTypes,
    fieldTypes: createFieldTypes(options.fieldTypes),
    magic: magicSwitches(options),
    inflector,
    routes: table.routes,
    path: table.path,
    views,
    texts: locales.catalog,
    models,
    navigation: loadMenu(config),
    brand: loadBrand(config),
    globalSearch:
      options.globalSearch ?? (options.defaultViews !== false && Boolean(options.navigation?.length)),
  })
  checkNavigation(site)
  if (Array.isArray(options.globalSearch))
    listOf(oneOf(...site.resources))(options.globalSearch, 'globalSearch', 'the options')
  checkFieldTypes(site)
  // After the views have loaded, since they may import add-ons for Preact.
  const renderer = await chooseRenderer()
  return { ...config, site: { ...site, renderer, viewHandle }, table, controllers, views, locales }
}

function magicSwitches(options: MagicResourceOptions): MagicSwitches {
  const level = ({ none: 'exception', try: 'warning', full: false } as const)[options.magic ?? 'none']
  return {
    forceResourceNameDefinition: options.forceResourceNameDefinition ?? level,
    assertResourceNameInController: options.assertResourceNameInController ?? level,
    disableContentForHelper: options.disableContentForHelper ?? level,
  }
}

function checkNavigation(site: Site): void {
  for (const { to } of site.navigation) {
    const { resource = '', context = site.defaultContext, identifier } = parsePattern(to, 'action')
    targetAt(site, site.place(resource, context), identifier)
  }
}

function checkFieldTypes({ models, fieldTypes }: Site): void {
  for (const model of models.values()) {
    for (const [name, field] of [...(model.schema.fields ?? []), ...model.computed]) {
      try {
        fieldTypes.check(field.items ?? field)
      } catch (error) {
        throw new InvalidFieldTypeError(
          name,
          model.name,
          error instanceof Error ? error.message : String(error),
        )
      }
    }
  }
}
