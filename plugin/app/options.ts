import type { FastifyViewOptions } from '@fastify/view'
import type { FastifyRequest } from 'fastify'
import type { i18n } from 'i18next'
import type { Ability } from '../../views-runtime/core/ability.js'
import type { FormType } from '../../views-runtime/core/form-type.js'
import type { Shared } from '../../views-runtime/core/scope.js'
import type { Brand, MagicSwitches, Menu } from '../../views-runtime/core/site.js'
import type { View } from '../../views-runtime/core/view.js'
import { offeredFilters, valueControls } from '../../views-runtime/fields/types/field-type.js'
import { chainedParts, type FieldTypeOptions } from '../../views-runtime/fields/types/registry.js'
import { isTimeZone } from '../../views-runtime/fields/values/dates.js'
import { languageTag } from '../../views-runtime/languages/language-tags.js'
import type { TextTree } from '../../views-runtime/languages/text-source.js'
import { modelOf } from '../../views-runtime/records/model.js'
import type { Inflections } from '../../views-runtime/words/inflector.js'
import { defaultInputLimits, type InputLimits } from '../input/limits.js'
import { isRoutesDefinition, type RoutesDefinition } from '../routing/define-routes.js'
import type { DatabaseLimits } from '../stores/time-limits.js'
import {
  aCount,
  aFunction,
  anObject,
  aString,
  type Expectation,
  isMap,
  listOf,
  mapOf,
  matching,
  oneOf,
  shape,
  that,
} from './expectations.js'

/** The option `limits`. */
export interface Limits extends InputLimits, DatabaseLimits {
  /** Milliseconds that `close()` waits for the requests in flight. */
  readonly closeTime: number
}

export const defaultLimits: Limits = {
  ...defaultInputLimits,
  waitTime: 5000,
  queryTime: 30_000,
  transactions: 8,
  closeTime: 20_000,
}

export function limitsOf({ limits = {} }: MagicResourceOptions): Limits {
  return { ...defaultLimits, ...withoutUndefined(limits) }
}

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
  /** The app's name, logo and colour in the default layout. */
  readonly brand?: Brand
  /** Whether one box searches all resources, or the names of those that it does. By default an app with a menu has it. */
  readonly globalSearch?: boolean | readonly string[]
  /** Fastify's usual prefix. Every generated path has it. */
  readonly prefix?: string
  /** The context of a route that names none. By default `crud`. */
  readonly defaultContext?: string
  /** The form type of a form that names none. By default `simple`. */
  readonly defaultFormType?: string
  /** The app's own form types, by name. */
  readonly formTypes?: Readonly<Record<string, FormType>>
  /** The app's own field types, by name. `false` switches a built-in one off, such as `badge`. */
  readonly fieldTypes?: FieldTypeOptions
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

export const viewName = /^[^#/.:]+(?:\/[^#/.:]+){1,2}$/

const aName = matching('a name of letters, digits and underscores', /^[\p{L}\d_-]+$/u)
const aLanguage = that(
  "a language tag such as 'de' or 'de-CH'",
  (value) => typeof value === 'string' && languageTag(value) !== undefined,
)
const aFolder = that('a path or a file URL', isFolder)
const aSwitch = oneOf('exception', 'warning', false)
const aMenuPattern = matching(
  "an action with its resource, such as 'properties#index'",
  /^[^#:]+(?:::[^#]+)?#[^#]+$/,
)
const aMenuEntry = shape({
  to: aMenuPattern,
  params: anObject,
  label: aString,
  labelKey: aString,
  confirm: that('true, false or a question', (value) => ['boolean', 'string'].includes(typeof value)),
  icon: aString,
  group: aString,
  last: oneOf(true, false),
})

const aFieldType = shape({
  ...Object.fromEntries(['appliesTo', 'check', ...chainedParts].map((part) => [part, aFunction])),
  control: (value, ...where) => typeof value === 'function' || oneOf(...valueControls)(value, ...where),
  attributes: anObject,
  filters: listOf(oneOf(...offeredFilters)),
  isNumeric: oneOf(true, false),
  jsonSchema: anObject,
})

const expectations: Record<keyof MagicResourceOptions, Expectation> = {
  root: aFolder,
  routes: that('the result of defineRoutes(...)', isRoutesDefinition),
  controllers: mapOf(
    matching("resource::context, such as 'properties::crud'", /^[^#/.:]+::[^#/.:]+$/),
    anObject,
  ),
  views: mapOf(
    matching(
      "resource/name or resource/context/name, such as 'properties/crud/index' or 'properties/_list_item'",
      viewName,
    ),
    that('a component', (value) => typeof value === 'function'),
  ),
  locales: (value, ...where) => {
    if (!isFolder(value)) mapOf(aLanguage, anObject)(value, ...where)
  },
  models: listOf(
    that('the result of defineModel(...)', (value) => isMap(value) && modelOf(value) !== undefined),
  ),
  navigation: listOf((value, ...where) => {
    if (isMap(value)) aMenuEntry(value, ...where)
    aMenuPattern(isMap(value) ? value.to : value, ...where)
  }),
  brand: shape({
    name: aString,
    logo: aString,
    color: matching("a colour in hex digits, such as '#0f766e'", /^#(?:[\da-f]{3}){1,2}$/i),
  }),
  globalSearch: that(
    'true, false or a list of resource names',
    (value) => typeof value === 'boolean' || Array.isArray(value),
  ),
  prefix: aString,
  defaultContext: aName,
  defaultFormType: aName,
  formTypes: mapOf(aName, anObject),
  fieldTypes: mapOf(aName, (value, ...where) => value === false || aFieldType(value, ...where)),
  i18next: that(
    'an i18next instance on which init has been called, without an i18nFormat plugin',
    (value) => {
      const { store, services } = (value ?? {}) as NonNullable<MagicResourceOptions['i18next']>
      return store !== undefined && services !== undefined && !services.i18nFormat
    },
  ),
  defaultLocale: aLanguage,
  locale: aFunction,
  timeZone: that(
    "a time zone such as 'Europe/Berlin', or a function",
    (value) => typeof value === 'function' || isTimeZone(value),
  ),
  magic: oneOf('none', 'try', 'full'),
  forceResourceNameDefinition: aSwitch,
  assertResourceNameInController: aSwitch,
  disableContentForHelper: aSwitch,
  defaultViews: oneOf(true, false),
  autoPreload: oneOf(true, false),
  authorize: aFunction,
  actor: aFunction,
  strictAccess: that(
    'true, or left out. The ability and each scope always close every way to a record: remove the option, and give every model and every hand-written action a rule (see CHANGELOG.md)',
    (value) => value === true,
  ),
  shared: aFunction,
  hosts: listOf(
    matching(
      "a host name without a scheme or port, such as 'example.com', '*.example.com' or '*'",
      /^(?:\*|(?:\*\.)?[\w-]+(?:\.[\w-]+)*|\[[\da-f:.]+\])$/i,
    ),
  ),
  origin: that(
    "an origin without a path, such as 'https://example.com'",
    (value) => typeof value === 'string' && /^https?:\/\/[^/?#@]+\/?$/i.test(value) && URL.canParse(value),
  ),
  csrf: shape({
    trustedOrigins: listOf(
      that(
        "an origin without a path, such as 'https://example.com'",
        (value) => typeof value === 'string' && URL.canParse(value) && new URL(value).origin === value,
      ),
    ),
  }),
  limits: shape(Object.fromEntries(Object.keys(defaultLimits).map((name) => [name, aCount]))),
  templates: anObject,
  inflections: shape({ irregular: mapOf(aName, aName), uncountable: listOf(aName) }),
}

function isFolder(value: unknown): boolean {
  return typeof value === 'string' || (value instanceof URL && value.protocol === 'file:')
}

/** The options that have a value. An unknown one or a wrong value throws. */
export function checkOptions(options: unknown, origin: string): MagicResourceOptions {
  shape(expectations)(options, '', origin)
  return withoutUndefined(options as MagicResourceOptions)
}

export function withoutUndefined<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options
}
