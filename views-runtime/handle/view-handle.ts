import type { ComponentChildren, VNode } from 'preact'
import type { ActionPattern, LocalsOf, PartialPattern, RouteName, TextPattern } from '../core/registry.js'
import type { Params } from '../core/route.js'
import type { builderScope, Flash, Shared } from '../core/scope.js'
import type { TextValues } from '../languages/template.js'
import type { Subject } from '../records/subject.js'

/** A record whose type was not named. */
export type UnknownRecord = Readonly<Record<string, unknown>>

/** A partial's locals, which can be left out where none is required. A form builder becomes the local `f`. */
type LocalsArgument<Locals> =
  Record<never, never> extends Locals
    ? [locals?: Locals | { readonly [builderScope]: unknown }]
    : [locals: Locals | (keyof Locals extends 'f' ? Locals[keyof Locals] : never)]

/** What `r` offers in views and in controllers alike. */
export interface HandleMembers {
  readonly resourceName: string
  readonly resourceContext: string
  readonly action: string
  /** The request's language: `de`, `de-CH`. */
  readonly locale: string
  /** The request's time zone: `UTC`, `Europe/Berlin`. */
  readonly timeZone: string
  /** For `<html dir={r.dir}>`: `rtl` where the request's language is written from right to left. */
  readonly dir: 'rtl' | undefined
  /** The document's title. An action or a page sets it, and the layout reads it. */
  title: string | undefined
  /** The messages that are waiting to be shown. */
  readonly flashes: readonly Flash[]

  /** Whether the context is one of these. */
  isContext(...contexts: string[]): boolean
  /** A text. `values` fills its placeholders, and `values.count` picks its plural form. */
  t(pattern: TextPattern, values?: TextValues): string
  /** The path to an action. Params that the path has no place for become the query. */
  pathTo(pattern: ActionPattern, params?: Params): string
  /** The absolute URL of an action. It starts with the option `origin`, or with a host that the app vouches for. */
  urlTo(pattern: ActionPattern, params?: Params): string
  /** A path by route name. */
  path(name: RouteName, params?: Params): string
  /** The path of a file in `app/assets`: `r.assetPath('site.css')`. */
  assetPath(file: string): string
  /** Whether a route leads to an action, and the user may follow it. */
  can(pattern: ActionPattern): boolean
  /** A partial, as `<R.Render>` gives it. In a classic template it prints as HTML. */
  render<Pattern extends PartialPattern>(
    pattern: Pattern,
    ...locals: LocalsArgument<LocalsOf<Pattern>>
  ): VNode
  /** A partial once for each item, as `<R.RenderCollection>` gives it. */
  renderCollection<Pattern extends PartialPattern>(
    pattern: Pattern,
    ...locals: LocalsArgument<Omit<LocalsOf<Pattern>, 'index'>>
  ): VNode
  /** Stores a value for the subject, for the views that are rendered later in this request. */
  contentFor(pattern: string, value: ComponentChildren): void
  /** What `contentFor` has stored for the subject. */
  content<Value extends ComponentChildren = string>(name: string): Value | undefined
  /** Shows a message once, on the next page. */
  flash(kind: string, text: string): void
}

/** The `r` of a view. */
export interface ViewHandle<Resource = UnknownRecord> extends HandleMembers {
  /** A handle on another subject. */
  (other: Subject): ViewHandle
  /** What the option `shared` gives every view. */
  readonly shared: Readonly<Shared>
  readonly resource: Resource
  readonly resources: readonly Resource[]
}

/** The props of a page, a partial or a layout: `ViewProps<Property, { compact?: boolean }>`. */
export type ViewProps<Resource = UnknownRecord, Locals = unknown> = {
  readonly r: ViewHandle<Resource>
  readonly resource: Resource
  readonly resources: readonly Resource[]
} & Locals
