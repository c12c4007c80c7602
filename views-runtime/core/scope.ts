import type { ComponentChildren, VNode } from 'preact'
import { modelOf } from '../records/model.js'
import { firstOf, isCollection, isSubject, rereadable } from '../records/subject.js'
import type { Place } from './place.js'
import type { MagicSwitches, Site } from './site.js'
import type { Visit } from './visit.js'

/** A subject, and where it is used. Every `r` and every rendered view has one. */
export interface Scope {
  readonly visit: Visit
  /** The scope that this one was made in. The request's own scope has none. */
  readonly outer: Scope | undefined
  /** The current resource and context. `r(other)` has none, and neither has a plain Fastify route. */
  place: Place | undefined
  /** What `r(...)` or `of=` was given. */
  readonly given: unknown
  /** The resource names that a pattern may use for the subject. A plain object has none, and accepts any. */
  names: readonly string[]
  record: object | undefined
  collection: Iterable<object> | undefined
}

/** Gets a view's JSX before Preact does. `rendering/renderer.ts` has a plain one, and chooses between that and a fast one. */
export interface Renderer {
  /** Returns finished HTML, or JSX that Preact renders to the same HTML as `jsx`. */
  prerender(jsx: ComponentChildren, scope: Scope): string | VNode
}

/** A site with the two parts that higher layers supply for rendering. */
export interface RenderingSite extends Site {
  readonly renderer: Renderer
  /** A view's `r`. Views get it from here, because a handle in turn renders views. */
  viewHandle(scope: Scope): object
}

/** A form builder holds the scope of the record it edits under this key, which makes it a subject. */
export const builderScope: unique symbol = Symbol('magic-resource.builder')

export function scopeOfBuilder(value: unknown): Scope | undefined {
  return (value as { [builderScope]?: Scope } | null | undefined)?.[builderScope]
}

export function requestScope(visit: Visit): Scope {
  return {
    visit,
    outer: undefined,
    place: undefined,
    given: undefined,
    names: [],
    record: undefined,
    collection: undefined,
  }
}

/** The scope of `r(given)`. An invalid subject is reported later, when a pattern is resolved against it. */
export function otherScope(outer: Scope, given: unknown): Scope {
  const { visit } = outer
  const { namesOf } = visit.site
  let names = namesOf(given)
  let record: object | undefined
  let collection: Iterable<object> | undefined

  const form = scopeOfBuilder(given)
  if (form) {
    record = form.record
    names = form.names.length > 0 || !form.place ? form.names : [form.place.resource]
  } else if (typeof given === 'string') {
    names = [given]
  } else if (isCollection(given)) {
    collection = rereadable(given)
    names = namesOf(firstOf(collection))
  } else if (typeof given === 'object' && isSubject(given) && !isModel(given)) {
    record = given
  }
  return { visit, outer, place: undefined, given, names, record, collection }
}

/** The scope that a component works in: the current one, or that of its `of=`. */
export function subjectScope(current: Scope, props: { readonly of?: unknown }): Scope {
  return 'of' in props ? otherScope(current, props.of) : current
}

/** The scope inside a view or a form: the subject of `outer`, or one record, becomes current at `place`. */
export function enterScope(outer: Scope, place: Place, record: object | undefined = outer.record): Scope {
  const names = record === outer.record ? outer.names : outer.visit.site.namesOf(record)
  return { visit: outer.visit, outer, place, given: outer.given, names, record, collection: outer.collection }
}

/** The resource that a short pattern means. Of a subclass's names, that is the first one the app uses. */
export function resourceNameOf({ place, names, visit }: Scope): string | undefined {
  if (place) return place.resource
  return names.find((name) => visit.site.resources.has(name)) ?? names[0] ?? visit.scope.place?.resource
}

/** A model holds its description itself, while its records inherit it. */
function isModel(value: object): boolean {
  return modelOf(value) !== undefined && modelOf(Object.getPrototypeOf(value) ?? {}) === undefined
}

/** The place whose texts a scope uses where no pattern names one. */
export function placeOfScope(scope: Scope): Place {
  const { site } = scope.visit
  return scope.place ?? site.place(resourceNameOf(scope) ?? 'resources', site.defaultContext)
}

/** Throws, logs a warning or does nothing, depending on the app's setting of the switch. */
export function breakRule(visit: Visit, rule: keyof MagicSwitches, describe: () => Error): void {
  const level = visit.site.magic[rule]
  if (level === 'exception') throw describe()
  if (level === 'warning') visit.warn(describe().message)
}
