import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import fc from 'fast-check'
import { createInstance } from 'i18next'
import Backend from 'i18next-fs-backend'
import { defineRoutes, R } from 'magic-resource'
import { z } from 'zod'
import { agency } from '../../support/agency.js'
import { buildApp } from '../../support/app.js'
import { folderWith } from '../../support/files.js'

const speaking = (language) => ({ url: '/users', headers: { 'accept-language': language } })

const users = {
  brand: 'Acme',
  place_ordinal_one: '{{count}}st',
  place_ordinal_two: '{{count}}nd',
  place_ordinal_few: '{{count}}rd',
  place_ordinal_other: '{{count}}th',
  friend: 'a friend',
  friend_other: '{{count}} friends',
  friend_male: 'a boyfriend',
  friend_female_one: 'a girlfriend',
  friend_female_other: '{{count}} girlfriends',
  rooms_zero: 'no room',
  rooms_one: 'a room',
  rooms_other: '{{count, number}} rooms',
  hi: 'Hi {{name}}',
  welcome: '$t(users.hi), welcome to $t(users.brand)',
  flat: '$t(users.rooms, {"count": {{size}} }) for $t(users.friend, { "context": "{{gender}}" })',
  fixed: `$t(users.rooms, {'count': 2}) and $t(users.rooms)`,
  chosen: '$t(users.{{which}})!',
  formats: '{{price, currency(EUR)}}, {{names, list}}, {{days, relativetime}}, {{- name}}',
}

test('ordinals, context, nesting and formats give what i18next alone gives', async (t) => {
  const { run } = await agency(t, { locales: { en: { users } } })
  const alone = createInstance()
  await alone.init({ lng: 'en', resources: { en: { translation: { users } } } })
  const counts = [0, 1, 2, 3, 11, 21, 1200]
  const calls = [
    ...counts.flatMap((count) => [
      ['place', { count, ordinal: true }],
      ['rooms', { count }],
      ['fixed', { count }],
      ['flat', { size: count, gender: 'male' }],
      ...['male', 'female', 'unknown', undefined].map((context) => ['friend', { count, context }]),
    ]),
    ['friend', { context: 'male' }],
    ['welcome', { name: 'Ann' }],
    ['chosen', { which: 'brand' }],
    ['formats', { price: 3.5, names: ['A', 'B'], days: -2, name: '<b>' }],
  ]
  const said = await run('/users', ({ r }) => calls.map(([key, values]) => r.t(key, values)))
  assert.deepEqual(
    said,
    calls.map(([key, values]) => alone.t(`users.${key}`, values)),
  )
  assert.deepEqual(said.slice(8, 12), ['1st', 'a room', '2 rooms and a room', 'a room for a boyfriend'])
})

test('a count takes the form of the language that has the text, or else the form "other"', async (t) => {
  const pl = { users: { beds: { one: '1', few: 'few', many: 'many' }, cars: { one: '1', other: 'other' } } }
  const { run } = await agency(t, { locales: { en: { users }, pl, ja: {} } })
  const say = (language, key) =>
    run(speaking(language), ({ r }) => [1, 2, 5, 22].map((count) => r.t(key, { count })).join())
  assert.equal(await say('pl', 'beds'), '1,few,many,few')
  assert.equal(await say('pl', 'cars'), '1,other,other,other')
  assert.equal(await say('ja', 'rooms'), 'a room,2 rooms,5 rooms,22 rooms')
})

test('no value acts as an option, in a nested text or a format either', async (t) => {
  const { run } = await agency(t, {
    locales: { en: { users }, de: { users: { hi: 'Hallo', brand: 'Marke' } } },
  })
  const options = {
    ...{ lng: 'de', lngs: ['de'], locale: 'de', ns: 'other', defaultValue: 'x', keySeparator: '/' },
    ...{ returnDetails: true, skipInterpolation: true, replace: { name: 'x' }, currency: 'USD' },
    formatParams: { price: { currency: 'USD' } },
  }
  const said = await run('/users', ({ r }) => [
    r.t('welcome', { ...options, name: 'Ann' }),
    r.t('formats', { ...options, price: 3.5, names: ['A'], days: 1, name: 'Ann' }),
    r.t('absent', options),
    r.t('flat', { size: 1, gender: 'male", "lng": "de' }),
  ])
  assert.deepEqual(said, [
    'Hi Ann, welcome to Acme',
    '€3.50, A, in 1 day, Ann',
    'Absent',
    'a room for a friend',
  ])
})

test('any value comes out of a nested text as it went in', async (t) => {
  const passed = '$t(users.hi, {"name": "{{who}}"})'
  const { run } = await agency(t, { locales: { en: { users: { ...users, passed } } } })
  const piece = fc.constantFrom(
    '$t(',
    'users.brand',
    ')',
    '{{',
    'name',
    '}}',
    '%{',
    '}',
    '%%',
    '"',
    ',',
    '$&',
    '\\',
  )
  const values = fc.sample(fc.string({ unit: piece }), { seed: 14, numRuns: 500 })
  assert.deepEqual(
    await run('/users', ({ r }) =>
      values.map((name) => [r.t('welcome', { name }), r.t('passed', { who: name })]),
    ),
    values.map((name) => [`Hi ${name}, welcome to Acme`, `Hi ${name}`]),
  )
})

test('a nested text takes JSX, and a short key goes through the lookup', async (t) => {
  const { html } = await agency(t, {
    locales: { en: { users: { ...users, short: '$t(hi): $t(button_edit)' } } },
  })
  assert.equal(
    await html('/users', () => <R.T k="short" values={{ name: <b>Ann</b> }} />),
    'Hi <b>Ann</b>: Edit',
  )
})

test('a nested text that is missing or circular stays as written, with a warning', async (t) => {
  const { run, app } = await agency(t, {
    locales: { en: { users: { a: 'A $t(b)', b: 'B $t(a)', c: '$t(d)' } } },
  })
  assert.deepEqual(await run('/users', ({ r }) => [r.t('a'), r.t('c')]), ['A B A $t(b)', '$t(d)'])
  assert.match(app.logs.map(({ msg }) => msg).join(), /leads back to it.*\$t\(d\), which is missing/)
})

function withBackend(t, options = {}) {
  const folder = folderWith(t, {
    'en/app.json': JSON.stringify({
      users: { hi: 'Hi {{name, shout}}', only: 'English', shop: '$t(common:brand)' },
    }),
    'en/common.json': JSON.stringify({ brand: 'Acme', users: { only: 'Common' } }),
    'pt_BR/app.json': JSON.stringify({ users: { hi: 'Olá {{name}}' }, resources: { button_edit: 'Mudar' } }),
  })
  const i18next = createInstance().use(Backend)
  i18next.init({
    fallbackLng: 'en',
    supportedLngs: ['en', 'pt_BR'],
    ns: ['app', 'common'],
    backend: { loadPath: join(folder, '{{lng}}/{{ns}}.json') },
    ...options,
  })
  i18next.services.formatter?.add('shout', (value) => value.toUpperCase())
  return { i18next, folder }
}

test("the app's own instance brings its backend, its namespaces and its formatters", async (t) => {
  const { i18next, folder } = withBackend(t)
  const { run, app } = await agency(t, { i18next, locales: folder })
  const say = ({ r }) => [
    r.locale,
    r.t('hi', { name: "O'Hara" }),
    ...['only', 'shop', 'button_edit'].map((key) => r.t(key)),
  ]
  assert.deepEqual(await run(speaking('de'), say), ['en', "Hi O'HARA", 'English', 'Acme', 'Edit'])
  assert.deepEqual(await run(speaking('pt'), say), ['pt-BR', "Olá O'Hara", 'English', 'Acme', 'Mudar'])
  assert.deepEqual(app.logs, [])
  assert.equal(i18next.exists('resources.button_edit'), false)
  assert.equal(i18next.t('users.hi', { name: '<' }), 'Hi &lt;')
})

test('texts that the instance reloads show in the next request, in links too', async (t) => {
  const { i18next, folder } = withBackend(t)
  const { html } = await agency(t, { i18next })
  const link = () => html('/users', () => <R.LinkTo to="index" />)
  assert.match(await link(), />List</)
  writeFileSync(join(folder, 'en/app.json'), JSON.stringify({ users: { button_index: 'People' } }))
  await i18next.reloadResources(['en'])
  assert.match(await link(), />People</)
})

test('a language that the backend cannot load is named at boot', async (t) => {
  const { app } = await agency(t, { i18next: withBackend(t, { supportedLngs: ['en', 'fr'] }).i18next })
  assert.match(app.logs[0].msg, /could not load the namespace "app" in fr/)
})

test("an instance's delimiters, default values and fallback language hold, and locale files fill its gaps", async (t) => {
  const i18next = createInstance()
  await i18next.init({
    fallbackLng: 'de',
    interpolation: { prefix: '[[', suffix: ']]', defaultVariables: { shop: 'Acme' } },
    resources: {
      en: { translation: {} },
      de: { translation: { users: { hi: '[[name]] bei [[shop]]', crud: {} } } },
    },
  })
  const locales = { de: { users: { hi: 'Datei', bye: 'Tschüs {{name}}' }, resources: { crud: 'Pflege' } } }
  const { run } = await agency(t, { i18next, locales })
  const said = await run('/users', ({ r }) => ['hi', 'bye', 'crud'].map((key) => r.t(key, { name: 'Ann' })))
  assert.deepEqual(said, ['Ann bei Acme', 'Tschüs Ann', 'Pflege'])
})

test('no label keeps what a default variable held for an earlier request', async (t) => {
  const defaultVariables = { who: '' }
  const things = {
    button_index: 'All of {{who}}',
    label_kind: 'Kind of {{who}}',
    choice_size_big: 'Big for {{who}}',
  }
  const i18next = createInstance()
  await i18next.init({
    lng: 'en',
    interpolation: { defaultVariables },
    resources: { en: { translation: { things } } },
  })
  const schema = z.object({ kind: z.string(), size: z.enum(['big']) })
  const Page = () => [
    <R.LinkTo to="index" />,
    <R.FormFor to="create" schema={schema}>
      {(f) => <f.Inputs />}
    </R.FormFor>,
  ]
  const app = await buildApp(t, {
    i18next,
    routes: defineRoutes(({ resources }) => resources('things', { only: ['index', 'create'] })),
    controllers: { 'things::crud': { create() {} } },
    views: { 'things/index': Page },
  })
  for (const who of ['Ann', 'Bob']) {
    Object.assign(i18next.options.interpolation?.defaultVariables ?? {}, { who })
    const { body } = await app.inject('/things')
    assert.deepEqual(body.match(/\w+ (?:of|for) (?:Ann|Bob)/g), [
      `All of ${who}`,
      `Kind of ${who}`,
      `Big for ${who}`,
    ])
  }
})

test('an instance that was never initialised stops the boot', async (t) => {
  await assert.rejects(agency(t, { i18next: createInstance() }), /on which init has been called/)
})
