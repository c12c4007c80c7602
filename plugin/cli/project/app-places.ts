import type { Place } from '../../../views-runtime/core/place.js'
import type { App } from '../../app/load-app.js'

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
