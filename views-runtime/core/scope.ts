import type { ComponentChildren, VNode } from 'preact'
import type { FormErrors } from '../fields/form-errors.js'
import type { Language } from '../languages/catalog.js'
import { modelOf } from '../records/model.js'
import type { OpenFields } from '../records/open-fields.js'
import { firstOf, isCollection, isSubject, rereadable } from '../records/subject.js'
import type { Figure, FigureQuery } from '../search/figure.js'
import type { Ability } from './ability.js'
import type { Place } from './place.js'
import type { ActionRoute } from './route.js'
import type { MagicSwitches, Site } from './site.js'

/** A message that is shown once. */
export interface Flash {
  /** Any word: `notice`, `alert`, ... */
  readonly kind: string
  readonly text: string
  /** Set where parts of the text lead to other pages: the text with those links, to show in its place. */
  readonly content?: ComponentChildren
}

/** A part of a flash's text, and the page that it leads to, if any. */
export interface FlashLink {
  readonly label: string
  readonly href: string | undefined
}

/** What the `shared` option gives, and views read as `r.shared`. An app adds its members. */
// biome-ignore lint/suspicious/noEmptyInterface: apps augment it
export interface Shared {}

/** The name of the hidden field that holds `Visit.formStamp`. */
export const stampName = '_form'

export interface ReturnedForm {
  readonly method: string
  /** Where it was sent, without the query. */
  readonly path: string
  readonly body: unknown
  readonly errors: FormErrors
  isShown: boolean
}

/** One request, as far as the views need to know it. The plugin supplies it. */
export interface Visit {
  readonly site: RenderingSite
  /** The request's own scope, which the controller assigns to. */
  readonly scope: Scope
  /** Undefined on a plain Fastify route. */
  readonly route: ActionRoute | undefined
  /** The request's verb. Once the route is known, that is the one which `_method` names. */
  readonly method: string
  readonly params: Readonly<Record<string, string | undefined>>
  readonly query: Readonly<Record<string, unknown>>
  readonly body: unknown
  /** As the client names it: `https://example.com`. Only for comparing, since a client may name any. */
  readonly origin: string
  /** What absolute URLs start with. Throws where the app vouches for no origin. */
  readonly publicOrigin: string
  readonly language: Language
  readonly timeZone: string
  /** A form of this page that was sent to another action, and has come back with errors. */
  readonly returnedForm: ReturnedForm | undefined
  /** Undefined where the app has no `authorize` option. */
  readonly ability: Ability | undefined

  readonly shared: Readonly<Shared>
  /** By resource, what the `fields` of its controller name. A resource without an entry shows all. */
  readonly openFields: OpenFields | undefined
  title: string | undefined
  /** Set by a component that needs the browser script on the page. */
  needsScript: boolean
  /** Set by a link that submits the page's hidden form. */
  needsVerbForm: boolean
  /** What `contentFor` has stored, by owner and name. */
  contents: Map<unknown, Map<string, unknown>> | undefined
  /** What `layouts/_providers` provides, once it has run. */
  contexts: object | undefined
  /** How often each id has been asked for by a form. */
  ids: Map<string, number> | undefined
  /** The prefix and the next number of Preact's `useId`. */
  readonly idCounter: [string, number]

  /** The token for the field `_csrf`, where the app has registered `@fastify/csrf-protection`. */
  csrfToken(): string | undefined
  /** Tells one rendering of a form from all others, and says which page and user it is for. */
  formStamp(): string
  /** The plugin's own files, and below `assets/` the app's. */
  assetPath(name: 'script.js' | 'style.css' | `assets/${string}`): string
  /** Undefined where the user may not see it, and until it is loaded. The view then runs again. */
  figure(query: FigureQuery): Figure | undefined
  addFlash(flash: Flash, links?: readonly FlashLink[]): void
  readFlashes(): readonly Flash[]
  /** Logs a message, once for this request. */
  warn(message: string): void
}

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
