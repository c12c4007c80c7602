import type { FormErrors } from '../fields/form-errors.js'
import type { Language } from '../languages/catalog.js'
import type { OpenFields } from '../records/open-fields.js'
import type { Ability } from './ability.js'
import type { ActionRoute } from './route.js'
import type { RenderingSite, Scope } from './scope.js'

/** A message that is shown once. */
export interface Flash {
  /** Any word: `notice`, `alert`, ... */
  readonly kind: string
  readonly text: string
}

/** What the `shared` option gives, and views read as `r.shared`. An app adds its members. */
// biome-ignore lint/suspicious/noEmptyInterface: apps augment it
export interface Shared {}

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
  assetPath(name: 'script.js' | 'style.css'): string
  addFlash(flash: Flash): void
  readFlashes(): readonly Flash[]
  /** Logs a message, once for this request. */
  warn(message: string): void
}
