import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineRoutes, R } from 'magic-resource'
import { agency } from '../../support/agency.js'
import { text } from '../../support/html.js'

const speaking = (language, url = '/users') => ({ url, headers: { 'accept-language': language } })
const withTexts = (t, users) => agency(t, { locales: { en: { users } } })

test('a text is looked up by resource and context, then resource, then context, then for all', async (t) => {
  const users = { crud: { a: 1 }, a: 2, b: 2 }
  const resources = { crud: { a: 3, b: 3, c: 3 }, a: 4, b: 4, c: 4, d: 4 }
  const { run } = await agency(t, { locales: { en: { users, resources } } })
  assert.equal(await run('/users', ({ r }) => [...'abcd'].map((key) => r.t(key)).join('')), '1234')
})

test("all four keys are tried in the request's language before any in the default one", async (t) => {
  const locales = {
    en: { users: { crud: { a: 'en', b: 'en', c: 'en' } } },
    de: { users: { crud: { a: 'de' } }, resources: { b: 'de' } },
    'de-CH': { resources: { a: 'CH' } },
  }
  const { run } = await agency(t, { locales })
  assert.deepEqual(await run(speaking('de-CH'), ({ r }) => [...'abc'].map((key) => r.t(key))), [
    'CH',
    'de',
    'en',
  ])
})

test('a missing text gives the humanised key and one warning', async (t) => {
  const { run, app } = await agency(t)
  for (const _ of [1, 2]) assert.equal(await run('/users', ({ r }) => r.t('opening_hours')), 'Opening hours')
  assert.equal(app.logs.length, 1)
  assert.match(app.logs[0].msg, /users\.crud\.opening_hours, users\.opening_hours/)
})

test("placeholders and plurals take i18next's spelling and Rails'", async (t) => {
  const { run } = await withTexts(t, {
    both: '{{name}} %{name} {{user.name}} {{price, number}}',
    rooms_one: 'a room',
    rooms_other: '{{count}} rooms',
    beds: { zero: 'no bed', one: 'a bed', other: '%{count} beds' },
  })
  const said = await run('/users', ({ r }) => [
    r.t('both', { name: 'A', user: { name: 'B' }, price: 1200 }),
    ...[0, 1, 2].map((count) => `${r.t('rooms', { count })}, ${r.t('beds', { count })}`),
  ])
  assert.deepEqual(said, ['A A B 1,200', '0 rooms, no bed', 'a room, a bed', '2 rooms, 2 beds'])
})

test('a value is shown exactly, and is never read as a placeholder or an option', async (t) => {
  const { html, run } = await withTexts(t, { hi: 'Hi {{name}}', options: '{{ns}} {{lng}} {{context}}' })
  for (const name of ["O'Brien <b>", '{{name}} $t(options) %{ns} $& &amp;']) {
    assert.equal(text(await html('/users', () => <R.T k="hi" values={{ name }} />)), `Hi ${name}`)
    assert.equal(text(await html('/users', ({ r }) => <p>{r.t('hi', { name })}</p>)), `Hi ${name}`)
  }
  assert.equal(await run('/users', ({ r }) => r.t('options', { ns: 'a', lng: 'b', context: 'c' })), 'a b c')
})

test('a placeholder without a value stays, with a warning', async (t) => {
  const { run, app } = await withTexts(t, { hi: 'Hi {{name}}' })
  assert.equal(await run('/users', ({ r }) => r.t('hi')), 'Hi {{name}}')
  assert.match(app.logs[0].msg, /no value/)
})

test('a value may be JSX in R.T, and r.t says so', async (t) => {
  const { html, run } = await withTexts(t, { hi: '<{{name}}>' })
  const values = { name: <b>Ann</b> }
  assert.equal(await html('/users', () => <R.T k="hi" values={values} />), '&lt;<b>Ann</b>>')
  await assert.rejects(
    run('/users', ({ r }) => r.t('hi', values)),
    { code: 'FST_MAGIC_JSX_IN_TEXT' },
  )
})

test('a key that is a subtree, or a member of every object, goes on to the next place', async (t) => {
  const locales = {
    en: { users: { crud: { a: 'x' } }, resources: { crud: 'Manage', constructor: 'Builder' } },
  }
  const { run } = await agency(t, { locales })
  const said = await run('/users', ({ r }) => ['crud', 'constructor', 'toString'].map((key) => r.t(key)))
  assert.deepEqual(said, ['Manage', 'Builder', 'To string'])
})

test('the standard buttons have English and German texts', async (t) => {
  const { run } = await agency(t)
  const buttons = ({ r }) => ['edit', 'destroy'].map((action) => r.t(`button_${action}`))
  assert.deepEqual(await run(speaking('en'), buttons), ['Edit', 'Delete'])
  assert.deepEqual(await run(speaking('de-AT'), buttons), ['Bearbeiten', 'Löschen'])
})

test("the language is the locale option's, then the :locale param, then Accept-Language", async (t) => {
  const { run } = await agency(t, {
    routes: defineRoutes(({ scope, resources }) =>
      scope('(:locale)', { locale: /en|de|fr/ }, () => resources('users')),
    ),
    locales: { en: {}, de: {}, fr: {} },
    defaultLocale: 'fr',
    locale: (request) => request.query.lang,
  })
  const language = (request) => run(request, ({ r }) => r.locale)
  assert.equal(await language(speaking('fr', '/de/users?lang=en')), 'en')
  assert.equal(await language(speaking('en', '/de/users')), 'de')
  assert.equal(await language(speaking('es, en;q=0.5, de-DE;q=0.8')), 'de')
  assert.equal(await language(speaking('de;q=0, *, ;;,=')), 'fr')
  assert.equal(await language('/users?lang=__proto__'), 'fr')
})

test('an app in one language does not mix in the built-in texts of another', async (t) => {
  const { run } = await withTexts(t, {})
  assert.equal(await run(speaking('de'), ({ r }) => r.t('button_edit')), 'Edit')
})

test('a page whose language was negotiated varies by Accept-Language', async (t) => {
  const { respond } = await agency(t)
  assert.equal(
    (await respond('/users', () => <R.T k="button_edit" />)).headers.vary,
    'Accept, Accept-Language',
  )
})

test('a built-in text that stands in for a reworded one is given the names of its resource', async (t) => {
  const locales = {
    en: { users: { flash_create: 'Welcome.', title_edit: 'Your details' } },
    de: { users: { name_singular: 'Konto' } },
  }
  const { run, html, app } = await agency(t, { locales })
  const said = ({ r }) => [r.t('flash_create'), r.t('title_edit'), r.t('title_edit', { name: 'Ann' })]
  assert.deepEqual(await run(speaking('de'), said), [
    'Konto wurde erstellt.',
    'Konto bearbeiten',
    'Ann bearbeiten',
  ])
  assert.equal(await html(speaking('de'), () => <R.T k="flash_update" />), 'Konto wurde gespeichert.')
  assert.deepEqual(app.logs, [])
})
