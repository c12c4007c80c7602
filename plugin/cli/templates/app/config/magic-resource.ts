import { defineConfig } from 'magic-resource'

// Options given to fastify.register(magicResource, { ... }) win over these. The command line sees only these.
export default defineConfig({
  // What absolute URLs start with, such as https://shop.example. A request's own host will not do: the client chooses it.
  origin: process.env.APP_URL || undefined,

  // The names that the app answers to besides localhost. Without authorize, this opens it to anyone who reaches it.
  // hosts: ['shop.example'],

  // The name above the menu, a logo from app/assets, and the colour of links and buttons.
  // brand: { name: 'Shop', logo: '/logo.svg', color: '#0f766e' },

  // Whether the box above the menu searches all resources, or the names of those that it does.
  // globalSearch: true,

  // The context of a route that names none.
  // defaultContext: 'crud',

  // A path that every route and every generated link starts with.
  // prefix: '/shop',

  // How much a pattern may leave unsaid. 'none', 'try' and 'full' set the next three options to
  // 'exception', 'warning' and false. Each can then be set alone.
  // magic: 'none',

  // A pattern for another object must name its resource: r(user).pathTo('users#show').
  // forceResourceNameDefinition: 'exception',

  // A controller may assign only records of its own resource.
  // assertResourceNameInController: 'exception',

  // contentFor and content are banned.
  // disableContentForHelper: 'exception',

  // Whether the built-in views end every lookup.
  // defaultViews: true,

  // Whether views load the associations that they read.
  // autoPreload: true,

  // The language of a text that is missing in the request's language.
  // defaultLocale: 'en',

  // Picks a request's language. Without a result, the :locale param decides, then Accept-Language.
  // locale: (request) => (request.hostname.endsWith('.de') ? 'de' : undefined),

  // The zone in which timestamps are shown and typed: a name, or a function of the request.
  // timeZone: 'UTC',

  // Field types of your own, by the name that a schema gives as its format.
  // fieldTypes: {},

  // An i18next instance of your own, to hold the texts.
  // i18next: undefined,

  // The form type of a form that names none, and your own form types by name.
  // defaultFormType: 'simple',
  // formTypes: {},

  // What the request's user may do. Without it, everyone may do everything.
  // authorize: (request) => ({ can: (action, subject, context) => action !== 'destroy' }),

  // Who is acting in a request. The hooks of models get it as actor.
  // actor: (request) => request.ip,

  // Values for every view, layout and error page, as r.shared.
  // shared: (request) => ({}),

  // Other sites that may send POST, PATCH, PUT and DELETE requests here.
  // csrf: { trustedOrigins: ['https://pay.example.com'] },

  // How much a request may carry (sizes in bytes), and how long it may take the database (times in milliseconds).
  // limits: {},

  // Corrections for words that inflect wrongly.
  // inflections: { irregular: { cactus: 'cacti' }, uncountable: ['staff'] },

  // The options of @fastify/view, for pages and layouts in a classic template engine.
  // templates: {},

  // Where app/ and config/ are.
  // root: process.cwd(),

  // These are found below the root. Set one to use something else in its place.
  // routes: undefined, // config/routes.ts
  // navigation: undefined, // config/navigation.ts
  // locales: undefined, // config/locales
  // controllers: undefined, // app/controllers
  // models: undefined, // app/models
  // views: undefined, // app/views
})
