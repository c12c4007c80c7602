import { join } from 'node:path'
import { type Place, placeName } from '../../../views-runtime/core/place.js'
import { viewNames } from '../../../views-runtime/rendering/find-view.js'
import type { App } from '../../app/load-app.js'
import { appPlaces } from '../project/app-contents.js'
import { defaultViewFile } from '../project/package-files.js'
import type { Mention, Source } from '../sources/mention.js'
import { readSource } from '../sources/read-source.js'
import { sourceFiles } from '../sources/source-files.js'
import { entrancesAt } from './entrances.js'
import { follow, type Outcome } from './follow.js'
import { scopesOf } from './scopes-of.js'
import { patternsMatching } from './spellings.js'

interface TracedOutcome extends Outcome {
  /** Whether some request comes this way whenever its route is called. */
  readonly isCertain: boolean
}

export interface Trace {
  readonly places: readonly Place[]
  /** The app's own files. */
  readonly sources: ReadonlyMap<string, Source>
  /** For each mention, also of the default views: what comes of it, wherever its file runs. */
  readonly outcomes: ReadonlyMap<Mention, readonly TracedOutcome[]>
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
  const outcomes = new Map<Mention, TracedOutcome[]>()
  const entered = new Map<string, Map<Place, boolean>>()
  const matches = new Map<Mention, string[]>()

  function enterView(name: string, place: Place, isCertain: boolean): void {
    enter(views.own.has(name) ? views.files.get(name) : builtIn.get(name), place, isCertain)
  }

  function enter(file: string | undefined, place: Place, isCertain: boolean): void {
    const source = file && (sources.get(file) ?? builtInSources.get(file))
    if (!source) return
    const known = entered.get(file) ?? new Map<Place, boolean>()
    if (known.get(place) === true || known.get(place) === isCertain) return
    entered.set(file, known.set(place, isCertain))
    for (const mention of source.mentions) use(mention, place, isCertain && !mention.isConditional)
    for (const path of source.imports)
      enter(modules.get(path) ?? modules.get(join(path, 'index')), place, false)
  }

  function use(mention: Mention, place: Place, isReached: boolean): void {
    const own = outcomes.get(mention) ?? []
    outcomes.set(mention, own)
    const scopes = scopesOf(site, places, place, mention.turns)
    const isCertain = isReached && scopes.length === 1 && typeof mention.pattern === 'string'
    for (const source of patternsOf(mention)) {
      for (const scope of scopes) {
        const outcome = follow(app, scope, mention, source)
        own.push({ ...outcome, isCertain })
        if (outcome.renders) enterView(outcome.renders.view, outcome.renders.place, isCertain)
      }
    }
  }

  function patternsOf(mention: Mention): readonly string[] {
    const { pattern, kind } = mention
    if (!(pattern instanceof RegExp)) return pattern === undefined ? [] : [pattern]
    const patterns = matches.get(mention) ?? patternsMatching(site, places, kind, pattern)
    matches.set(mention, patterns)
    return patterns
  }

  for (const place of places) {
    enter(app.controllers.get(placeName(place))?.file, place, true)
    for (const { view, isCertain } of entrancesAt(app, place)) enterView(view, place, isCertain)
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

/** Those whose lookup has the view's folder. */
function placesOfView(name: string, places: readonly Place[]): readonly Place[] {
  const file = name.slice(name.lastIndexOf('/') + 1)
  const own = places.filter((place) => viewNames(place, file).includes(name))
  return own.length > 0 ? own : places
}
