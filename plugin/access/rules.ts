import type { Place } from '../../views-runtime/core/place.js'
import type { Site } from '../../views-runtime/core/site.js'
import type { Definition } from '../models/definition.js'

export type FieldList = readonly string[] | ((request: never) => unknown)

/** What a resource controller says of its rows and fields. It holds wherever they turn up. */
export interface Rules {
  readonly definition: Definition
  readonly place: Place
  readonly scope: ((request: never) => unknown) | undefined
  readonly fields: FieldList | undefined
  readonly permit: FieldList | undefined
  /** The names of its bulk actions, or `any` where a step gives them. */
  readonly bulkActions?: readonly string[] | 'any'
}

const declared = new WeakMap<Site, Map<Definition, Rules[]>>()

export function declareRules(site: Site, rules: Rules): void {
  const byModel = declared.get(site) ?? new Map<Definition, Rules[]>()
  declared.set(site, byModel.set(rules.definition, [...(byModel.get(rules.definition) ?? []), rules]))
}

/** The models that have a resource controller. */
export function controlledModels(site: Site): Definition[] {
  return [...(declared.get(site)?.keys() ?? [])]
}

export function allRules(site: Site): Rules[] {
  return [...(declared.get(site)?.values() ?? [])].flat()
}

/** As written. A model may stand behind several resources, and then the one of its own name counts. */
function declaredIn(site: Site, definition: Definition, context: string): Rules | undefined {
  const all = declared.get(site)?.get(definition) ?? []
  const fitting = all.filter(({ place }) => place.context === context)
  return fitting.find(({ place }) => place.resource === definition.name) ?? fitting[0]
}

/** A controller without a `scope` or `fields` of its own has those of its model's controller in the default context. */
export function withInherited(site: Site, own: Rules): Rules {
  const main = declaredIn(site, own.definition, site.defaultContext)
  return { ...own, scope: own.scope ?? main?.scope, fields: own.fields ?? main?.fields }
}

/** Those of a model's controller in a context, or else in the default one. */
export function rulesFor(site: Site, definition: Definition, context: string): Rules | undefined {
  const own = declaredIn(site, definition, context) ?? declaredIn(site, definition, site.defaultContext)
  return own && withInherited(site, own)
}

/** Those of the controller at one place, if it serves this model. */
export function rulesAt(site: Site, definition: Definition, place: Place | undefined): Rules | undefined {
  const own = declared
    .get(site)
    ?.get(definition)
    ?.find((rules) => rules.place === place)
  return own && withInherited(site, own)
}

export function anyHas(site: Site, rule: 'scope' | 'fields'): boolean {
  return [...(declared.get(site)?.values() ?? [])].some((all) => all.some((rules) => rules[rule]))
}
