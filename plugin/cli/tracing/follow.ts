import type { Place } from '../../../views-runtime/core/place.js'
import { placeOfScope, type Scope } from '../../../views-runtime/core/scope.js'
import type { Target } from '../../../views-runtime/core/target.js'
import { standsForResource } from '../../../views-runtime/links/navigation.js'
import { findTarget, requireTarget } from '../../../views-runtime/paths/find-target.js'
import { parsePattern } from '../../../views-runtime/patterns/parse-pattern.js'
import { resolvePattern } from '../../../views-runtime/patterns/resolve-pattern.js'
import { searchName } from '../../../views-runtime/records/field-path.js'
import { readContent } from '../../../views-runtime/rendering/content.js'
import { findLayout, findPage, findPartial, viewNames } from '../../../views-runtime/rendering/find-view.js'
import type { App } from '../../app/load-app.js'
import { standardActions } from '../../routing/standard-actions.js'
import { nameAmong } from '../project/app-contents.js'
import type { Mention, MentionKind } from '../sources/mention.js'
import { actionDestination, type Destination, textDestination, viewDestination } from './destination.js'
import { fieldProblem } from './field-names.js'
import { findText, textProblem } from './find-text.js'

/** What comes of a pattern in one scope. */
export interface Outcome {
  readonly destinations: readonly Destination[]
  /** The view that it renders, and where. */
  readonly renders?: { readonly view: string; readonly place: Place }
  readonly problem?: string
}

type Follower = (scope: Scope, source: string, mention: Mention, app: App) => Outcome

const nowhere: Outcome = { destinations: [] }

/** These call what a request would, so `check` finds what a request would find, and says it in the same words. */
const followers: Record<MentionKind, Follower> = {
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
    return target ? toText(scope, target.place, target.labelKey, false) : nowhere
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
    return {
      destinations: isOwnLabel ? destinations : [],
      problem: model && !isOwnLabel ? fieldProblem(app, model, source) : undefined,
    }
  },
  partial: (scope, source) => toView(scope, source, findPartial, '_'),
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

export function follow(app: App, scope: Scope, mention: Mention, source: string): Outcome {
  try {
    return followers[mention.kind](scope, source, mention, app)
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
