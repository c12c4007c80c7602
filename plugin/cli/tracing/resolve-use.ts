import type { Target } from '../../../views-runtime/core/place.js'
import { type Place, placeName } from '../../../views-runtime/core/place.js'
import type { Visit } from '../../../views-runtime/core/scope.js'
import {
  enterScope,
  otherScope,
  placeOfScope,
  requestScope,
  type Scope,
} from '../../../views-runtime/core/scope.js'
import type { Site } from '../../../views-runtime/core/site.js'
import { standsForResource } from '../../../views-runtime/links/navigation.js'
import { findTarget, requireTarget } from '../../../views-runtime/paths/find-target.js'
import { parsePattern, resolvePattern } from '../../../views-runtime/patterns/patterns.js'
import { searchName } from '../../../views-runtime/records/model.js'
import { readContent } from '../../../views-runtime/rendering/content.js'
import {
  findLayout,
  findPage,
  findPartial,
  slotNames,
  viewNames,
} from '../../../views-runtime/rendering/find-view.js'
import type { App } from '../../app/load-app.js'
import { standardActions } from '../../routing/standard-actions.js'
import { nameAmong, viewNameAt } from '../project/open-app.js'
import type { PatternUse, ScopeChange, UseKind } from '../sources/pattern-use.js'
import { fieldProblem } from './field-names.js'
import { findText, textProblem } from './find-text.js'

/** The action, view or translation that a pattern leads to, as a string that can be compared. */
export type Destination = `action ${string}` | `view ${string}` | `text ${string}`

export function actionDestination(place: Pick<Place, 'resource' | 'context'>, action: string): Destination {
  return `action ${placeName(place)}#${action}`
}

/** `name` is the one that it was found under: `books/_card`. */
export function viewDestination(name: string): Destination {
  return `view ${name}`
}

/** `key` is the one that it was found under, in any language: `books.crud.title`. */
export function textDestination(key: string): Destination {
  return `text ${key}`
}

/** The result of resolving a pattern in one scope. */
export interface Outcome {
  readonly destinations: readonly Destination[]
  /** The view that it renders, and where. */
  readonly renders?: { readonly view: string; readonly place: Place }
  readonly problem?: string
}

type Resolver = (scope: Scope, source: string, use: PatternUse, app: App) => Outcome

const nowhere: Outcome = { destinations: [] }

/** These call what a request would, so `check` finds what a request would find, and says it in the same words. */
const resolvers: Record<UseKind, Resolver> = {
  action: (scope, source) => toActions([requireTarget(scope, source)]),
  hook: (scope, source) => toActions([findTarget(scope, source)]),
  form(scope, source) {
    if (!/(?:^|#)save$/.test(source) || findTarget(scope, source))
      return toActions([requireTarget(scope, source)])
    const [create = '', update = ''] = ['create', 'update'].map((action) => source.replace(/save$/, action))
    const updating = findTarget(scope, update)
    return toActions([(updating ? findTarget : requireTarget)(scope, create), updating])
  },
  question(scope, source) {
    const mayLackRoute = standardActions.includes(source)
    return toActions([(mayLackRoute ? findTarget : requireTarget)(scope, source)])
  },
  label(scope, source) {
    const target = findTarget(scope, source)
    // An action that is a value is called by its name where it has no text.
    const needsText = target && (!target.place.actions.has(target.action) || target.action === 'destroy')
    return needsText ? toText(scope, target.place, target.labelKey, false) : nowhere
  },
  menuLabel(scope, source) {
    const target = findTarget(scope, source)
    if (!target || standsForResource(target)) return nowhere
    const own = toText(scope, target.place, `menu_${target.action}`, false)
    return own.destinations.length > 0 ? own : toText(scope, target.place, target.labelKey, false)
  },
  text(scope, source, { hasValues = false }) {
    const pattern = parsePattern(source, 'text')
    return toText(scope, resolvePattern(scope, pattern), pattern.identifier, hasValues)
  },
  field(scope, source, { code }, app) {
    const place = placeOfScope(scope)
    const model = app.site.models.get(place.resource)
    const destinations = findText(app.site.texts, place, `label_${searchName(source)}`, false).keys.map(
      textDestination,
    )
    const isOwnLabel = destinations.length > 0 && !code.includes('FieldValue')
    const partial = code.includes('FieldValue') && viewNameAt(app.site.views, place, `_value_${source}`)
    return {
      destinations: partial ? [viewDestination(partial)] : isOwnLabel ? destinations : [],
      problem: model && !isOwnLabel ? fieldProblem(app, model, source) : undefined,
    }
  },
  partial: (scope, source) => toView(scope, source, findPartial, '_'),
  slot({ visit: { site }, place }, source) {
    const view = slotNames(place, source).find((name) => site.views.own.has(name))
    return place ? rendering(view, place) : nowhere
  },
  page: (scope, source) => toView(scope, source, findPage, ''),
  layout({ visit: { site, scope } }, source) {
    const place = scope.place as Place
    const view = nameAmong(site.views, [`layouts/${source}`], findLayout(site.views, place.context, source))
    return rendering(view, place)
  },
  content(scope, source) {
    readContent(scope, source)
    return nowhere
  },
  routeName(_scope, source, _mention, { table }) {
    const { resource = '', context = '', action } = table.named(source)
    return action === undefined
      ? nowhere
      : { destinations: [actionDestination({ resource, context }, action)] }
  },
}

export function resolveUse(app: App, scope: Scope, use: PatternUse, source: string): Outcome {
  try {
    return resolvers[use.kind](scope, source, use, app)
  } catch (error) {
    return { destinations: [], problem: (error as Error).message }
  }
}

function toActions(targets: readonly (Target | undefined)[]): Outcome {
  return {
    destinations: targets.flatMap((target) => (target ? actionDestination(target.place, target.action) : [])),
  }
}

function toText({ visit: { site } }: Scope, place: Place, name: string, isCounted: boolean): Outcome {
  const found = findText(site.texts, place, name, isCounted)
  return {
    destinations: found.keys.map(textDestination),
    problem: textProblem(site.texts, place, name, found),
  }
}

function toView(scope: Scope, source: string, find: typeof findPage, prefix: string): Outcome {
  const { views } = scope.visit.site
  const pattern = parsePattern(source, 'view')
  const place = resolvePattern(scope, pattern)
  const view = find(views, place, pattern.identifier)
  return rendering(nameAmong(views, viewNames(place, prefix + pattern.identifier), view), place)
}

function rendering(view: string | undefined, place: Place): Outcome {
  return view === undefined ? nowhere : { destinations: [viewDestination(view)], renders: { view, place } }
}

/** The scopes that a pattern may be used in, when its file runs at a place. Several mean that the sources cannot tell. */
export function scopesOf(
  site: Site,
  places: readonly Place[],
  start: Place,
  scopeChanges: readonly ScopeChange[],
): Scope[] {
  function apply(scope: Scope, { to, name }: ScopeChange): Scope[] {
    const anywhere = (): Scope[] => places.map((place) => enterScope(otherScope(scope, {}), place))
    if (to === 'other') {
      // A plain object answers to the resource that a pattern names. Where none need be named, any may be meant.
      const isNamed = name !== undefined || site.magic.forceResourceNameDefinition === 'exception'
      const others = isNamed ? [] : places.map(({ resource }) => resource)
      return [name ?? {}, ...others].map((subject) => otherScope(scope, subject))
    }
    if (name === undefined) return anywhere()
    if (to === 'action') return [enterScope(scope, resolvePattern(scope, parsePattern(name, 'action')))]

    const association = site.models.get(scope.place?.resource ?? '')?.associations?.get(name)
    const resource = association?.target.name ?? site.inflector.plural(name)
    const rows = site.place(resource, scope.place?.context ?? site.defaultContext)
    return places.some((place) => place.resource === resource)
      ? [enterScope(otherScope(scope, {}), rows)]
      : anywhere()
  }

  function tryToApply(scope: Scope, change: ScopeChange): Scope[] {
    try {
      return apply(scope, change)
    } catch {
      // The pattern of this scope change is also a use of its own, whose error is reported there.
      return []
    }
  }

  let scopes = [scopeAt(site, start)]
  for (const change of scopeChanges) {
    const next = scopes.flatMap((scope) => tryToApply(scope, change))
    scopes = [...new Map(next.map((scope) => [scope.place ?? scope.given, scope])).values()]
  }
  return scopes
}

/** The scope of a request at a place. Its visit has no more than what resolving a pattern reads. */
function scopeAt(site: Site, place: Place): Scope {
  const visit: Pick<Visit, 'warn'> & { site: Site; scope?: Scope } = { site, warn() {} }
  visit.scope = requestScope(visit as Visit)
  visit.scope.place = place
  return visit.scope
}
