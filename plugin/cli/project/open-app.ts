import { join, resolve } from 'node:path'
import { register as registerCommonJs } from 'tsx/cjs/api'
import { register as registerModules } from 'tsx/esm/api'
import { type Place, placeName } from '../../../views-runtime/core/place.js'
import type { ActionRoute } from '../../../views-runtime/core/route.js'
import type { ViewSet } from '../../../views-runtime/core/view.js'
import { flattenTexts, pluralForms } from '../../../views-runtime/languages/text-source.js'
import { firstView, viewNames } from '../../../views-runtime/rendering/find-view.js'
import { appFolderIn, modulesBelow } from '../../app/app-files.js'
import { type App, loadApp } from '../../app/load-app.js'
import { inFolder, projectFolder } from '../folders.js'
import { NoAppError } from '../terminal/errors.js'
import type { Location } from '../terminal/output.js'

/** Loads the app in the working directory from its sources, without starting it. */
export async function openApp(): Promise<App> {
  requireApp()
  registerModules()
  registerCommonJs()
  // Of `a.ts` and `a.js`, the loader takes the one with the main script's extension. This makes it the source.
  process.argv[1] = resolve('server.ts')
  return inFolder(projectFolder, () => loadApp({}))
}

export function requireApp(): void {
  const config = modulesBelow(join(appFolderIn(projectFolder), 'config'))
  if (!config.has('routes') && !config.has('magic-resource')) throw new NoAppError(process.cwd())
}

/**
 * Every resource that has a route, a controller, a model, a view or a text, in the default context and in each
 * one that it has something in. `errors`, the place of the error pages, is always among them.
 */
export function appPlaces({ site, controllers }: App): Place[] {
  const paths = [
    ['errors'],
    ...site.routes.map(({ resource, context }) => [resource, context]),
    ...[...controllers.keys()].map((name) => name.split('::')),
    ...[...site.models.keys()].map((name) => [name]),
    ...[...site.views.own.keys()].map((name) => name.split('/').slice(0, -1)),
    ...[...site.texts.own.values()].flatMap((texts) =>
      [...texts.keys()].map((key) => key.split('.').slice(0, -1)),
    ),
  ]
  const contextsOf = new Map<string, Set<string>>()
  for (const [resource, context = site.defaultContext] of paths) {
    if (resource === undefined || resource === 'layouts') continue
    contextsOf.set(resource, (contextsOf.get(resource) ?? new Set([site.defaultContext])).add(context))
  }
  const shared = contextsOf.get('resources') ?? []
  contextsOf.delete('resources')
  return [...contextsOf].flatMap(([resource, own]) =>
    [...new Set([...own, ...shared])].map((context) => site.place(resource, context)),
  )
}

/** The name of the view that a page (`show`) or a partial (`_card`) is found under: `books/_card`. */
export function viewNameAt(views: ViewSet, place: Place, file: string): string | undefined {
  const names = viewNames(place, file)
  return nameAmong(views, names, firstView(views, names))
}

/** Which of some names a view was found under. */
export function nameAmong(
  { own, builtIn }: ViewSet,
  names: Iterable<string>,
  view: unknown,
): string | undefined {
  if (view === undefined) return undefined
  return [...names].find((name) => (own.get(name) ?? builtIn.get(name)) === view)
}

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

export interface OwnText extends Location {
  readonly language: string
  /** `books.crud.title`, or `books.total_one` for a plural form. */
  readonly key: string
}

const pluralSuffix = new RegExp(`(?:_ordinal)?_(?:${pluralForms.join('|')})$`)

/** The texts of the app's locale files, with their lines. */
export function ownTexts({ locales }: App): OwnText[] {
  return locales.documents.flatMap(({ file, language, texts, lineOf }) =>
    [...flattenTexts(texts ?? {}, language)]
      .filter(([, text]) => typeof text === 'string')
      .map(([key]) => {
        const lines = [key, withoutPluralForm(key)].map((each) => lineOf(each.split('.')))
        return { language, key, file, line: Math.max(...lines) }
      }),
  )
}

/** `total_one` and `total_ordinal_one` become `total`. */
export function withoutPluralForm(key: string): string {
  return key.replace(pluralSuffix, '')
}
