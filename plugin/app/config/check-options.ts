import { isTimeZone } from '../../../views-runtime/fields/values/time-zones.js'
import { languageTag } from '../../../views-runtime/languages/language-tags.js'
import { modelOf } from '../../../views-runtime/records/model.js'
import { defaultLimits } from '../../input/limits.js'
import { isRoutesDefinition } from '../../routing/define-routes.js'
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
import type { MagicResourceOptions } from './options.js'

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
  prefix: aString,
  defaultContext: aName,
  defaultFormType: aName,
  formTypes: mapOf(aName, anObject),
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
