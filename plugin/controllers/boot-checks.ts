import { placeName } from '../../views-runtime/core/place.js'
import type { ActionRoute } from '../../views-runtime/core/route.js'
import type { Site } from '../../views-runtime/core/site.js'
import { viewNames } from '../../views-runtime/rendering/find-view.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import type { CheckedController } from '../app/define-controller.js'
import { InvalidControllerError } from '../app/errors.js'
import type { App } from '../app/load-app.js'
import { standardActions } from '../routing/standard-actions.js'
import { MissingActionError } from './errors.js'

/** Stops the boot where a route without an action has no page of the app's own either. */
export function requirePage({ site, views, controllers }: App, route: ActionRoute): void {
  const { resource, context, action } = route
  if (viewNames(site.place(resource, context), action).some((name) => views.own.has(name))) return
  const folder = `${resource}/${context}`
  const unusable = views.unusable.get(`${folder}/${action}`) ?? views.unusable.get(`${resource}/${action}`)
  const advice = unusable
    ? ` ${unusable} exists, but has no default export.`
    : didYouMean(action, controllers.get(placeName(route))?.actions.keys() ?? [])
  const declared = `${route.methods.join('|')} ${route.path}`
  throw new MissingActionError(
    declared,
    `${placeName(route)}#${action}`,
    action,
    folder,
    `${folder}/${action}`,
    advice,
  )
}

/** Stops the boot where the controller of `resource::context` does not fit the app's routes. */
export function checkAgainstRoutes(site: Site, name: string, controller: CheckedController): void {
  const [resource = '', context = ''] = name.split('::')
  const place = site.place(resource, context)
  checkHookActions(controller, place.targets.keys())
  controller.checkSite?.(site, place)
}

/** A misspelt name in `only` would leave an action without its hook, which may be the one that guards it. */
function checkHookActions(controller: CheckedController, routed: Iterable<string>): void {
  // Controllers share hooks, so a standard action may be named by one that lacks it.
  const known = new Set([...controller.actions.keys(), ...routed, ...standardActions])
  const named = controller.before.flatMap(({ only = [], except = [] }) => [...only, ...except])
  const unknown = named.find((name) => !known.has(name))
  if (unknown === undefined) return
  const reason = `a hook names the action "${unknown}", which it neither has nor is routed to.${didYouMean(unknown, known)}`
  throw new InvalidControllerError(controller.label, reason)
}
