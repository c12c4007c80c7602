import { type Place, placeName } from '../../../views-runtime/core/place.js'
import { leadsToAction } from '../../../views-runtime/core/route.js'
import { targetAt } from '../../../views-runtime/paths/find-target.js'
import { type PatternKind, parsePattern } from '../../../views-runtime/patterns/patterns.js'
import { findPartial } from '../../../views-runtime/rendering/find-view.js'
import type { App } from '../../app/load-app.js'
import { openApp, ownTexts, routeFiles, viewNameAt, withoutPluralForm } from '../project/open-app.js'
import { defaultViewFile } from '../project/package-files.js'
import type { PatternUse, UseKind } from '../sources/pattern-use.js'
import { readSource } from '../sources/read-source.js'
import type { Command } from '../terminal/command.js'
import { NoSuchTextError, UsageError } from '../terminal/errors.js'
import { byLocation, columns, type Location, showLocation } from '../terminal/output.js'
import { replacedField } from '../tracing/field-names.js'
import { findText, textProblem } from '../tracing/find-text.js'
import {
  actionDestination,
  type Destination,
  textDestination,
  viewDestination,
} from '../tracing/resolve-use.js'
import { traceApp } from '../tracing/trace-app.js'

export const where: Command = {
  name: 'where',
  args: ['<pattern>'],
  summary: 'List every place that leads to an action, a view or a text, however it is spelled there',
  details: `Examples: 'users::crud#show', 'users/card', 'users.title'. Without a context, the default one is meant.`,
  async run({ args: [pattern = ''] }) {
    const resolve = resolverFor(pattern)
    const app = await openApp()
    const { destinations, definitions, routes, kinds } = resolve(app)
    const { outcomes } = traceApp(app)

    const leadsThere = (use: PatternUse): boolean =>
      (outcomes.get(use) ?? []).some((outcome) =>
        outcome.destinations.some((each) => destinations.includes(each)),
      )
    const uses = [...outcomes.keys()]
    const literal = uses.filter((use) => typeof use.pattern === 'string' && leadsThere(use))
    const possible = uses.filter((use) =>
      use.pattern === undefined ? kinds.includes(use.kind) : use.pattern instanceof RegExp && leadsThere(use),
    )
    const sections = [
      section('Defined at', definitions),
      section('Routes', routes),
      section('Used at', literal.map(listedLine)) || 'No literal pattern leads there.',
      section('Not literals, and may lead there', possible.map(listedLine)),
    ]
    console.log(sections.filter(Boolean).join('\n\n'))
    return 0
  },
}

function listedLine({ file, line, code }: PatternUse): ListedLine {
  return { file, line, description: code }
}

function section(title: string, entries: readonly ListedLine[]): string {
  const rows = entries.toSorted(byLocation).map((entry) => [showLocation(entry), entry.description])
  const distinct = new Map(rows.map((row) => [row.join(), row]))
  return distinct.size === 0 ? '' : `${title}:\n${columns([...distinct.values()], '  ')}`
}

type ListedLine = Location & { readonly description: string }

/** What the pattern given to `where` means. */
interface ResolvedPattern {
  readonly destinations: readonly Destination[]
  readonly definitions: readonly ListedLine[]
  /** The routes that lead there. */
  readonly routes: readonly ListedLine[]
  /** The kinds of use that can lead there. */
  readonly kinds: readonly UseKind[]
}

/** Reads the pattern at once, so that a wrong one is refused before the app is loaded. */
function resolverFor(source: string): (app: App) => ResolvedPattern {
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

function findAction(app: App, place: Place, action: string): ResolvedPattern {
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

function findView(app: App, place: Place, name: string): ResolvedPattern {
  const { views } = app
  const names = [`_${name}`, name].flatMap((file) => viewNameAt(views, place, file) ?? [])
  if (names.length === 0) findPartial(views, place, name)
  return {
    destinations: names.map(viewDestination),
    definitions: names.flatMap((each) => {
      const file = views.own.has(each) ? views.files.get(each) : defaultViewFile(each)
      const field = replacedField(each)
      const use = field ? `, which replaces the field ${field} wherever that is rendered` : ''
      return file ? { file, line: 1, description: `the view ${each}${use}` } : []
    }),
    routes: routesTo(
      app,
      (other, action) => action === name && names.includes(viewNameAt(views, other, name) ?? ''),
    ),
    kinds: ['partial', 'page'],
  }
}

function findOwnText(app: App, place: Place, name: string): ResolvedPattern {
  const found = findText(app.site.texts, place, name, true)
  if (found.keys.length === 0) throw new NoSuchTextError(textProblem(app.site.texts, place, name, found))
  return {
    destinations: found.keys.map(textDestination),
    definitions: textsUnder(app, found.keys),
    routes: [],
    kinds: ['text'],
  }
}

function textsUnder(app: App, keys: readonly string[]): ListedLine[] {
  return ownTexts(app)
    .filter(({ key }) => keys.includes(key) || keys.includes(withoutPluralForm(key)))
    .map(({ file, line, language, key }) => ({ file, line, description: `the text ${language}.${key}` }))
}

function routesTo({ table, site }: App, leadsThere: (place: Place, action: string) => boolean): ListedLine[] {
  return table.routes
    .filter(leadsToAction)
    .filter(({ resource, context, action }) => leadsThere(site.place(resource, context), action))
    .flatMap((route) => {
      const source = route.source()
      return source ? { ...source, description: `${route.methods.join('|')} ${route.path}` } : []
    })
}
