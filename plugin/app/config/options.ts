import type { FastifyViewOptions } from '@fastify/view'
import type { FastifyRequest } from 'fastify'
import type { i18n } from 'i18next'
import type { Ability } from '../../../views-runtime/core/ability.js'
import type { FormType } from '../../../views-runtime/core/form-type.js'
import type { MagicSwitches } from '../../../views-runtime/core/magic.js'
import type { Menu } from '../../../views-runtime/core/menu.js'
import type { View } from '../../../views-runtime/core/view.js'
import type { Shared } from '../../../views-runtime/core/visit.js'
import type { TextTree } from '../../../views-runtime/languages/flatten-texts.js'
import type { Inflections } from '../../../views-runtime/words/inflector.js'
import type { Limits } from '../../input/limits.js'
import type { RoutesDefinition } from '../../routing/define-routes.js'

/** The options of `register` and of `config/magic-resource.ts`. Those of `register` win. */
export interface MagicResourceOptions extends Partial<MagicSwitches> {
  /** Where `app/` and `config/` are. By default the working directory. */
  readonly root?: string | URL
  /** In place of `config/routes.ts`. */
  readonly routes?: RoutesDefinition
  /** In place of `app/controllers`: `{ 'properties::crud': controller }`. */
  readonly controllers?: Readonly<Record<string, object>>
  /** In place of `app/views`: `{ 'properties/crud/index': Page, 'properties/_list_item': Partial }`. */
  readonly views?: Readonly<Record<string, View>>
  /** In place of `config/locales`: another folder, or `{ en: { properties: { ... } } }`. */
  readonly locales?: string | URL | Readonly<Record<string, TextTree>>
  /** In place of `app/models`: results of `defineModel`. */
  readonly models?: readonly object[]
  /** In place of `config/navigation.ts`. */
  readonly navigation?: Menu
  /** Fastify's usual prefix. Every generated path has it. */
  readonly prefix?: string
  /** The context of a route that names none. By default `crud`. */
  readonly defaultContext?: string
  /** The form type of a form that names none. By default `simple`. */
  readonly defaultFormType?: string
  /** The app's own form types, by name. */
  readonly formTypes?: Readonly<Record<string, FormType>>
  /** The app's own i18next instance, after `init`. Texts are read from its default namespace, before any others. */
  readonly i18next?: i18n
  /** By default `en`, or the app's first language where it has texts and none in English. */
  readonly defaultLocale?: string
  /** Picks a request's language. Without a result, the `:locale` param decides, then `Accept-Language`. */
  readonly locale?: (request: FastifyRequest) => string | null | undefined
  /** The zone in which moments are shown and typed, or a function that picks a request's. By default `UTC`. */
  readonly timeZone?: string | ((request: FastifyRequest) => string | null | undefined)
  /** Sets the three magic switches to `'exception'`, `'warning'` or `false`. By default `none`. */
  readonly magic?: 'none' | 'try' | 'full'
  /** Whether the built-in views end every lookup. By default they do. */
  readonly defaultViews?: boolean
  /** Whether views and `serialize` load the associations that they read. By default they do. */
  readonly autoPreload?: boolean
  /** What the request's user may do. It runs before a controller's `before` hooks. */
  readonly authorize?: (request: FastifyRequest) => Ability | Promise<Ability>
  /** Who is acting, for the models' `afterWrite` and `afterCommit`. It may be async. */
  readonly actor?: (request: FastifyRequest) => unknown
  /** Changes nothing: the ability and each `scope` always close every way to a record. */
  readonly strictAccess?: true
  /** Values for every view, layout and error page, as `r.shared`. */
  readonly shared?: (request: FastifyRequest) => Shared | Promise<Shared>
  /**
   * The host names that the app answers to, besides localhost: `['example.com', '*.example.com']`, or `['*']`.
   * By default any where the app has `authorize`, and otherwise none.
   */
  readonly hosts?: readonly string[]
  /** What `r.urlTo` starts with: `https://example.com`. */
  readonly origin?: string
  /** `trustedOrigins` are other sites that may send unsafe requests: `https://pay.example.com`. */
  readonly csrf?: { readonly trustedOrigins?: readonly string[] }
  readonly limits?: Partial<Limits>
  /** The options of `@fastify/view`, for pages and layouts in a classic template engine. */
  readonly templates?: Partial<FastifyViewOptions>
  readonly inflections?: Inflections
}

/** Types the default export of `config/magic-resource.ts`. */
export function defineConfig(options: MagicResourceOptions): MagicResourceOptions {
  return options
}
