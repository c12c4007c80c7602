import assert from 'node:assert/strict'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { testBrowser } from 'magic-resource/testing'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { openForm } from '../../support/page-form.js'

async function homesApp({ db, kind, createTables }, t, column) {
  await createTables({
    homes: `title ${column === 'json' && kind === 'postgres' ? 'jsonb' : column}, size integer`,
    rooms: 'name text, home_id integer',
  })
  const room = z.object({ name: z.string().trim().min(1) })
  const Room = defineModel('rooms', { schema: room, store: kyselyStore(db, 'rooms'), translated: ['name'] })
  const Home = defineModel('homes', {
    schema: z.object({
      title: z.string().trim().min(3),
      size: z.int().nullish(),
      rooms: z.array(room).default([]),
    }),
    store: kyselyStore(db, 'homes'),
    translated: ['title'],
    searchable: ['title'],
    hasMany: { rooms: () => Room },
  })
  const locales = Object.fromEntries(['en', 'de', 'de-CH'].map((tag) => [tag, { homes: { x: 'x' } }]))
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources }) => resources('homes')),
      models: [Home, Room],
      controllers: { 'homes::crud': resourceController(Home) },
      locales,
    },
    { after: (server) => server.get('/plain', async () => (await Home.find(1)).title) },
  )
  const json = async (language, url, method = 'GET', payload = undefined) =>
    (
      await app.inject({
        method,
        url,
        payload,
        headers: { accept: 'application/json', 'accept-language': language },
      })
    ).json()
  const titles = async (language, query = '') =>
    (await json(language, `/homes${query}`)).map(({ title }) => title)
  return { app, Home, json, titles }
}

for (const column of ['text', 'json']) {
  databaseTest(
    `in a ${column} column, records are read, searched and sorted in the reader's language`,
    async (database, t) => {
      const { app, Home, titles } = await homesApp(database, t, column)
      await Home.create({ title: { en: 'Attic', de: 'Speicher', 'de-CH': 'Estrich' } })
      await Home.create({ title: { en: 'Barn "x"', de: 'Scheune "ü"', 'de-CH': ' ' } })
      const plain = column === 'text' ? ['Cabin', '{no json'] : ['"Cabin"', '"{no json"']
      await database.db
        .insertInto('homes')
        .values(plain.map((title) => ({ title })))
        .execute()
      assert.deepEqual(await titles('de-CH'), ['Estrich', 'Scheune "ü"', 'Cabin', '{no json'])
      assert.deepEqual(
        (await titles('de', '?q[s]=title')).filter((title) => title[0] !== '{'),
        ['Cabin', 'Scheune "ü"', 'Speicher'],
      )
      assert.deepEqual(await titles('de-CH', '?q[title_cont]=E "Ü'), ['Scheune "ü"'])
      assert.deepEqual(
        [await titles('en', '?q[title_cont]=Speicher'), await titles('de', '?q[title_eq]=Cabin')],
        [[], ['Cabin']],
      )
      assert.equal(
        (await app.inject({ url: '/plain', headers: { 'accept-language': 'de' } })).body,
        'Speicher',
      )
    },
  )
}

databaseTest(
  'a form has each language, requires only the default one, and saves what was edited',
  async (database, t) => {
    const { app, json } = await homesApp(database, t, 'text')
    await database.db.insertInto('homes').values({ title: 'Cabin' }).execute()
    await database.db.insertInto('rooms').values({ name: 'Hall', home_id: 1 }).execute()
    const stored = async (table = 'homes') =>
      Object.values((await database.db.selectFrom(table).selectAll().execute())[0])[1]
    const [first, second] = [await openForm(app, '/homes/1/edit'), await openForm(app, '/homes/1/edit')]
    assert.deepEqual(
      ['en', 'de'].map((tag) => first.values[`home[title_translations][${tag}]`]),
      ['Cabin', ''],
    )
    await first.submit({ 'home[size]': '3' })
    assert.equal(await stored(), 'Cabin')
    await first.submit({
      'home[title_translations][de]': ' Hütte ',
      'home[rooms][0][name_translations][de]': 'Flur ',
    })
    await second.submit({ 'home[title_translations][en]': 'Hut' })
    assert.deepEqual(
      [await stored(), await stored('rooms')],
      ['{"en":"Hut","de":"Hütte"}', '{"en":"Hall","de":"Flur"}'],
    )
    assert.equal((await second.submit({ 'home[title_translations][de]': 'Bude' })).statusCode, 409)

    const page = await testBrowser(app).open('/homes/new')
    assert.match(
      (await page.submit({ 'title_translations.de': 'x' })).text,
      /Title \(English\) must be filled in.*Title \(German\) must have at least 3/,
    )
    await page.submit({ 'title_translations.en': 'Loft' })
    assert.deepEqual((await json('de', '/homes/2')).title_translations, { en: 'Loft' })
  },
)

databaseTest('JSON reads and writes all languages, and never stores a fallback', async (database, t) => {
  const { json } = await homesApp(database, t, 'json')
  const home = await json('de', '/homes', 'POST', { title: 'Cabin' })
  assert.deepEqual((await json('de', '/homes/1', 'PATCH', home)).title_translations, { en: 'Cabin' })
  assert.deepEqual((await json('de', '/homes/1', 'PATCH', { ...home, title: 'Hütte' })).title_translations, {
    en: 'Cabin',
    de: 'Hütte',
  })
  assert.deepEqual(
    (await json('en', '/homes/1', 'PATCH', { title_translations: { de: null, 'de-CH': 'Hüsli' } }))
      .title_translations,
    { en: 'Cabin', 'de-CH': 'Hüsli' },
  )
  assert.deepEqual(Object.keys((await json('de', '/homes/1', 'PATCH', { title: 'x' })).errors), ['title'])
  assert.deepEqual(
    Object.keys((await json('de', '/homes/1', 'PATCH', { title_translations: { fr: 'Cabane' } })).errors),
    ['title_translations'],
  )
})
