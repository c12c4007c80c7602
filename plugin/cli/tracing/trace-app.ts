import { join } from 'node:path'
import { type Place, placeName } from '../../../views-runtime/core/place.js'
import type { Site } from '../../../views-runtime/core/site.js'
import { type PatternKind, spell } from '../../../views-runtime/patterns/patterns.js'
import { filesAt, findLayout, layoutNames, viewNames } from '../../../views-runtime/rendering/find-view.js'
import type { App } from '../../app/load-app.js'
import { appPlaces, nameAmong, viewNameAt } from '../project/open-app.js'
import { defaultViewFile } from '../project/package-files.js'
import type { PatternUse, Source, UseKind } from '../sources/pattern-use.js'
import { readSource } from '../sources/read-source.js'
import { sourceFiles } from '../sources/source-files.js'
import { partialProblem, replacedField } from './field-names.js'
import { textNamesAt } from './find-text.js'
import { type Outcome, resolveUse, scopesOf } from './resolve-use.js'

interface TracedOutcome extends Outcome {
  /** Whether the pattern runs on every request to some route, and not only under a condition. */
  readonly isCertain: boolean
}

export interface Trace {
  readonly places: readonly Place[]
  /** The app's own files. */
  readonly sources: ReadonlyMap<string, Source>
  /** The results of each use of a pattern, in every place where its file runs. It includes the default views. */
  readonly outcomes: ReadonlyMap<PatternUse, readonly TracedOutcome[]>
  /** The files that a route leads to, or a pattern or an import does from there. */
  readonly reached: ReadonlySet<string>
}

/** Follows an app from its routes through its controllers and views, and so learns what each short pattern means. */
export function traceApp(app: App): Trace {
  const { site, views } = app
  const places = appPlaces(app)
  const modules = sourceFiles(app.folders.source)
  const sources = new Map(
    [...modules.values(), ...views.files.values()].map((file) => [file, readSource(file)]),
  )
  const builtIn = new Map([...views.builtIn.keys()].map((name) => [name, defaultViewFile(name)]))
  const builtInSources = new Map([...builtIn.values()].map((file) => [file, readSource(file)]))
  const outcomes = new Map<PatternUse, TracedOutcome[]>()
  const entered = new Map<string, Map<Place, boolean>>()
  const matches = new Map<PatternUse, string[]>()

  function enterView(name: string, place: Place, isCertain: boolean): void {
    enter(views.own.has(name) ? views.files.get(name) : builtIn.get(name), place, isCertain)
  }

  function enter(file: string | undefined, place: Place, isCertain: boolean): void {
    const source = file && (sources.get(file) ?? builtInSources.get(file))
    if (!source) return
    const known = entered.get(file) ?? new Map<Place, boolean>()
    if (known.get(place) === true || known.get(place) === isCertain) return
    entered.set(file, known.set(place, isCertain))
    for (const use of source.uses) traceUse(use, place, isCertain && !use.isConditional)
    for (const path of source.imports)
      enter(modules.get(path) ?? modules.get(join(path, 'index')), place, false)
  }

  function traceUse(use: PatternUse, place: Place, isReached: boolean): void {
    const own = outcomes.get(use) ?? []
    outcomes.set(use, own)
    const scopes = scopesOf(site, places, place, use.scopeChanges)
    const isCertain = isReached && scopes.length === 1 && typeof use.pattern === 'string'
    for (const source of patternsOf(use)) {
      for (const scope of scopes) {
        const outcome = resolveUse(app, scope, use, source)
        own.push({ ...outcome, isCertain })
        if (outcome.renders) enterView(outcome.renders.view, outcome.renders.place, isCertain)
      }
    }
  }

  function patternsOf(use: PatternUse): readonly string[] {
    const { pattern, kind } = use
    if (!(pattern instanceof RegExp)) return pattern === undefined ? [] : [pattern]
    const patterns = matches.get(use) ?? patternsMatching(site, places, kind, pattern)
    matches.set(use, patterns)
    return patterns
  }

  for (const place of places) {
    enter(app.controllers.get(placeName(place))?.file, place, true)
    for (const { view, isCertain } of entryViewsAt(app, place)) enterView(view, place, isCertain)
  }

  // What is left may run anywhere: the server and its hooks, or a component that is imported under an alias.
  const viewFiles = new Set(views.files.values())
  const others = [...sources.keys()].filter((file) => !entered.has(file) && !viewFiles.has(file))
  for (const file of others) for (const place of places) enter(file, place, false)

  const reached = new Set(entered.keys())
  for (const [name, file] of views.files) {
    if (!reached.has(file)) for (const place of placesOfView(name, places)) enter(file, place, false)
  }
  return { places, sources, outcomes, reached }
}

/** The places whose lookup includes the view's folder. */
function placesOfView(name: string, places: readonly Place[]): readonly Place[] {
  const file = name.slice(name.lastIndexOf('/') + 1)
  const own = places.filter((place) => viewNames(place, file).includes(name))
  return own.length > 0 ? own : places
}

/** A view that the plugin renders by itself, with no pattern in the sources. */
interface EntryView {
  readonly view: string
  readonly place: Place
  readonly isCertain: boolean
}

/** The page that a resource controller shows again for invalid input. */
const formPages = new Map([
  ['create', 'new'],
  ['update', 'edit'],
])

function entryViewsAt(app: App, place: Place): EntryView[] {
  const { views, controllers } = app
  const pageOf = (name: string | undefined): string[] => {
    // A file without a default export is reported by the pattern or the route that needs it.
    try {
      return [(name && viewNameAt(views, place, name)) || []].flat()
    } catch {
      return []
    }
  }
  const actions = [...place.targets.keys()]
  const pages = actions.flatMap(pageOf)
  const forms = controllers.has(placeName(place))
    ? actions.flatMap((action) => pageOf(place.actions.has(action) ? 'action' : formPages.get(action)))
    : []
  const errorPages = [...views.own.keys()].filter(
    (name) => place.resource === 'errors' && /^errors\/(?:.+\/)?(?:\d{3}|default)$/.test(name),
  )
  const layout = nameAmong(views, layoutNames(place.context), findLayout(views, place.context))
  const mayUseLayout = layout !== undefined && (actions.length > 0 || place.resource === 'errors')
  const searchPage = app.site.globalSearch ? pageOf('global_search') : []
  // Tables, pages and forms look for the partial of each column and field.
  const cells = filesAt(views, place)
    .filter(
      (file) =>
        file.startsWith('_cell_') || (replacedField(file) && !partialProblem(app, place.resource, file)),
    )
    .flatMap(pageOf)
  return [
    ...pages.map((view) => ({ view, place, isCertain: true })),
    ...[...forms, ...cells, ...errorPages, ...searchPage].map((view) => ({ view, place, isCertain: false })),
    ...(mayUseLayout ? [{ view: layout, place, isCertain: pages.length > 0 }] : []),
  ]
}

/** The patterns of an app that a template such as `status_${status}` may stand for. */
function patternsMatching(site: Site, places: readonly Place[], kind: UseKind, shape: RegExp): string[] {
  const patterns = places.flatMap((place) => {
    const [patternKind, names] = namesAt(site, place, kind)
    return names.flatMap((identifier) =>
      [undefined, place.resource].flatMap((resource) =>
        [undefined, place.context].map((context) =>
          spell({ kind: patternKind, resource, context, identifier }),
        ),
      ),
    )
  })
  return [...new Set(patterns)].filter((pattern) => shape.test(pattern))
}

function namesAt(site: Site, place: Place, kind: UseKind): [PatternKind, string[]] {
  if (kind === 'text') return ['text', textNamesAt(site.texts, place)]
  if (kind !== 'partial' && kind !== 'page') return ['action', [...place.targets.keys()]]
  return ['view', filesAt(site.views, place).map((file) => file.replace(/^_/, ''))]
}
