import { type Place, placeName } from '../../views-runtime/core/place.js'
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
}

const known = new WeakMap<Site, Map<string, Rules>>()

const limitingFields = new WeakMap<Site, readonly Rules[]>()

export function declareRules(site: Site, rules: Rules): void {
  if (rules.fields) limitingFields.set(site, [...rulesWithFields(site), rules])
  known.set(site, (known.get(site) ?? new Map<string, Rules>()).set(placeName(rules.place), rules))
}

/** Every page asks for these. */
export function rulesWithFields(site: Site): readonly Rules[] {
  return limitingFields.get(site) ?? []
}

export function allRules(site: Site): Rules[] {
  return [...(known.get(site)?.values() ?? [])]
}

/** Those of a model's controller in a context, or else in the default one. Its resource may have another name. */
export function rulesFor(site: Site, definition: Definition, context: string): Rules | undefined {
  const at = (each: string): Rules | undefined => {
    const named = known.get(site)?.get(placeName({ resource: definition.name, context: each }))
    if (named?.definition === definition) return named
    return allRules(site).find((rules) => rules.definition === definition && rules.place.context === each)
  }
  return at(context) ?? at(site.defaultContext)
}
