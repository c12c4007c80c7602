import { type Place, placeName } from '../../../views-runtime/core/place.js'
import { leadsToAction } from '../../../views-runtime/core/route.js'
import { targetAt } from '../../../views-runtime/paths/find-target.js'
import { type PatternKind, parsePattern } from '../../../views-runtime/patterns/parse-pattern.js'
import { findPartial } from '../../../views-runtime/rendering/find-view.js'
import type { App } from '../../app/load-app.js'
import { ownTexts, routeFiles, viewNameAt, withoutPluralForm } from '../project/app-contents.js'
import { defaultViewFile } from '../project/package-files.js'
import type { MentionKind } from '../sources/mention.js'
import { readSource } from '../sources/read-source.js'
import { NoSuchTextError, UsageError } from '../terminal/errors.js'
import type { Location } from '../terminal/output.js'
import { actionDestination, type Destination, textDestination, viewDestination } from './destination.js'
import { findText, textProblem } from './find-text.js'

export type Described = Location & { readonly description: string }

/** What the pattern given to `where` means. */
interface Sought {
  readonly destinations: readonly Destination[]
  readonly definitions: readonly Described[]
  /** The routes that lead there. */
  readonly routes: readonly Described[]
  /** The kinds of mention that can lead there. */
  readonly kinds: readonly MentionKind[]
}

/** Reads the pattern at once, so that a wrong one is refused before the app is loaded. */
export function soughtBy(source: string): (app: App) => Sought {
  const kind: PatternKind = source.includes('#') ? 'action' : source.includes('/') ? 'view' : 'text'
  if (!/^[^#/.:].*[#/.]/.test(source)) {
    throw new UsageError(
      `"${source}" must name a resource and something in it: 'users#show', 'users::search/card' or 'users.title'.`,
    )
  }
  const { resource = '', context, identifier } = parsePattern(source, kind)
  const find = { action: findAction, view: findView, text: findOwnText }[kind]
  return (app) => find(app, app.site.place(resource, context ?? app.site.defaultContext), identifier)
}

function findAction(app: App, place: Place, action: string): Sought {
  targetAt(app.site, place, action)
  const { action: controller, page } = routeFiles(app, { ...place, action })
  const line = (controller && readSource(controller).keyLines.get(action)) || 1
  return {
    destinations: [actionDestination(place, action)],
    definitions: [
      ...(controller ? [{ file: controller, line, description: 'the action' }] : []),
      ...(page ? [{ file: page, line: 1, description: 'its page' }] : []),
      ...textsUnder(app, findText(app.site.texts, place, `button_${action}`, false).keys),
    ],
    routes: routesTo(app, (other, name) => placeName(other) === placeName(place) && name === action),
    kinds: ['action', 'form', 'question', 'routeName'],
  }
}

function findView(app: App, place: Place, name: string): Sought {
  const { views } = app
  const names = [`_${name}`, name].flatMap((file) => viewNameAt(views, place, file) ?? [])
  if (names.length === 0) findPartial(views, place, name)
  return {
    destinations: names.map(viewDestination),
    definitions: names.flatMap((each) => {
      const file = views.own.has(each) ? views.files.get(each) : defaultViewFile(each)
      return file ? { file, line: 1, description: `the view ${each}` } : []
    }),
    routes: routesTo(
      app,
      (other, action) => action === name && names.includes(viewNameAt(views, other, name) ?? ''),
    ),
    kinds: ['partial', 'page'],
  }
}

function findOwnText(app: App, place: Place, name: string): Sought {
  const found = findText(app.site.texts, place, name, true)
  if (found.keys.length === 0) throw new NoSuchTextError(textProblem(app.site.texts, place, name, found))
  return {
    destinations: found.keys.map(textDestination),
    definitions: textsUnder(app, found.keys),
    routes: [],
    kinds: ['text'],
  }
}

function textsUnder(app: App, keys: readonly string[]): Described[] {
  return ownTexts(app)
    .filter(({ key }) => keys.includes(key) || keys.includes(withoutPluralForm(key)))
    .map(({ file, line, language, key }) => ({ file, line, description: `the text ${language}.${key}` }))
}

function routesTo({ table, site }: App, leadsThere: (place: Place, action: string) => boolean): Described[] {
  return table.routes
    .filter(leadsToAction)
    .filter(({ resource, context, action }) => leadsThere(site.place(resource, context), action))
    .flatMap((route) => {
      const source = route.source()
      return source ? { ...source, description: `${route.methods.join('|')} ${route.path}` } : []
    })
}
