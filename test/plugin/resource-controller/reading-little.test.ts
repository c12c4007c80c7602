import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, form } from '../../support/app.js'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { openForm, pageForm } from '../../support/page-form.js'

async function albums(
  t,
  { db, kind, createTables },
  { controller = {}, model = {}, across = (schema) => schema, ...options } = {},
) {
  const bytes = kind === 'sqlite' ? 'blob' : 'bytea'
  await createTables({
    artists: `name text not null, portrait ${bytes}`,
    albums: `title text not null, cover ${bytes}, artist_id integer`,
    tracks: 'name text not null, album_id integer not null',
  })
  await db
    .insertInto('artists')
    .values({ name: 'Nina', portrait: Buffer.from('face') })
    .execute()
  await db
    .insertInto('albums')
    .values({ title: 'Pastel', cover: Buffer.from('art'), artist_id: 1 })
    .execute()
  const rowsRead: number[] = []
  const counting = db.withPlugin({
    transformQuery: ({ node }) => node,
    async transformResult({ result }) {
      rowsRead.push(result.rows.length)
      return result
    },
  })
  const Artist = defineModel('artists', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(db, 'artists'),
  })
  const Track = defineModel('tracks', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(counting, 'tracks'),
  })
  const Album = defineModel('albums', {
    schema: across(
      z.object({
        title: z.string(),
        artist_id: z.int(),
        tracks: z.array(z.object({ name: z.string() })),
      }),
    ),
    ...model,
    store: kyselyStore(db, 'albums'),
    belongsTo: { artist: () => Artist },
    hasMany: { tracks: () => Track },
  })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('albums')),
    models: [Artist, Album, Track],
    controllers: { 'albums::crud': resourceController(Album, controller) },
    ...options,
  })
  return { app, rowsRead }
}

const manyTracks = `with recursive n (i) as (select 1 union all select i + 1 from n where i < 50000)
  insert into tracks (name, album_id) select 'Track ' || i, 1 from n`

databaseTest(
  'the default index fetches no bytes, of its own rows or of those that it names',
  async (database, t) => {
    const { app } = await albums(t, database)
    await app.inject('/albums')
    database.queries.length = 0
    assert.match((await app.inject('/albums')).body, /Pastel.*Nina/s)
    assert.doesNotMatch(database.queries.join(), /cover|portrait/)
  },
)

databaseTest("an index of the app's own gets whole records", async (database, t) => {
  const index = ({ resources: [album] }) => `${album.cover} ${album.artist.portrait}`
  const { app } = await albums(t, database, { views: { 'albums/index': index } })
  assert.match((await app.inject('/albums')).body, /art face/)
})

databaseTest('a change to one field neither loads nor touches 50,000 nested rows', async (database, t) => {
  const { db } = database
  const { app, rowsRead } = await albums(t, database)
  await runSql(db, manyTracks)
  const patched = await app.inject({ method: 'PATCH', url: '/albums/1.json', payload: { title: 'Blues' } })
  assert.equal(patched.json().title, 'Blues')
  const posted = await app.inject(form('/albums/1', { _method: 'patch', 'album[title]': 'Wild' }))
  assert.equal(posted.statusCode, 303)
  assert.equal(Math.max(...rowsRead), 1)
  assert.deepEqual(await db.selectFrom('albums').select('title').execute(), [{ title: 'Wild' }])
  const { count } = await db.selectFrom('tracks').select(db.fn.countAll().as('count')).executeTakeFirst()
  assert.equal(Number(count), 50_000)
})

databaseTest(
  'the form of a record with over 5,000 rows reads none until they are asked for',
  async (database, t) => {
    const { app, rowsRead } = await albums(t, database)
    await runSql(database.db, someTracks)
    const { body } = await app.inject('/albums/1/edit')
    assert.match(body, /stay as they are: 5,001/)
    assert.equal((await pageForm(app, body).submit({ 'album[title]': 'Blues' })).statusCode, 303)
    assert.equal(Math.max(...rowsRead), 1)

    const last = await openForm(app, '/albums/1/edit?_rows[tracks]=5000')
    await last.submit({ 'album[tracks][5000][name]': 'Last', 'album[tracks][9000][name]': 'New' })
    const names = (await database.db.selectFrom('tracks').select('name').orderBy('id').execute()).map(
      ({ name }) => name,
    )
    assert.deepEqual([names.length, ...names.slice(-3)], [5002, 'Track 5000', 'Last', 'New'])
  },
)

test('a form shows no more rows than a request can carry, and links to the others', async (t) => {
  const database = openSqlite(t)
  const { app } = await albums(t, database)
  await runSql(
    database.db,
    manyTracks.replace('50000', '1000').replace("'Track ' || i", `'${'ü'.repeat(200)}'`),
  )
  const { body } = await app.inject('/albums/1/edit')
  assert.match(body, /href="\/albums\/1\/edit\?_rows%5Btracks%5D=\d{3}"/)
  const refused = await pageForm(app, body).submit({ 'album[artist_id]': 'x' })
  assert.equal(refused.statusCode, 422)
  const saved = await pageForm(app, refused.body).submit({ 'album[artist_id]': '1', 'album[title]': 'Blues' })
  assert.equal(saved.statusCode, 303)
  assert.equal((await database.db.selectFrom('tracks').select('id').execute()).length, 1000)
})

databaseTest('an ability, a name and a layout that read bytes get them', async (database, t) => {
  const { app } = await albums(t, database, {
    authorize: () => ({
      can: (_, album) => typeof album === 'string' || String(album.cover ?? 'art') === 'art',
    }),
    model: {
      displayName: (album) => (album.title === 'Pastel' ? `Pastel with ${album.cover}` : album.title),
    },
    views: {
      'layouts/application': ({ resources, children }) => [`${resources[0].artist.portrait}`, children],
    },
  })
  assert.match((await app.inject('/albums')).body, /^face.*Pastel with art.*albums\/1\/edit/s)
})

databaseTest('the JSON index has the same fields as a record', async (database, t) => {
  const { app } = await albums(t, database, {
    across: (schema) => schema.extend({ cover: z.file().nullable() }),
  })
  await database.db.updateTable('albums').set({ cover: null }).execute()
  assert.deepEqual(
    (await app.inject('/albums.json')).json()[0].cover,
    (await app.inject('/albums/1.json')).json().cover,
  )
})

const someTracks = manyTracks.replace('50000', '5001')

databaseTest('a transform across fields sees a long list', async (database, t) => {
  const across = (schema) =>
    schema.transform((album) => ({ ...album, title: `${album.title} (${album.tracks.length})` }))
  const { app } = await albums(t, database, { across })
  await runSql(database.db, someTracks)
  const patched = await app.inject({ method: 'PATCH', url: '/albums/1.json', payload: { title: 'Blues' } })
  assert.equal(patched.json().title, 'Blues (5001)')
})

databaseTest("the app's steps see a long list", async (database, t) => {
  const seen: number[] = []
  const { app } = await albums(t, database, {
    model: { beforeSave: (values, album) => seen.push(album.tracks.length) && values },
    controller: { afterCommit: ({ r }) => void seen.push(r.resource.tracks.length) },
  })
  await runSql(database.db, someTracks)
  await app.inject({ method: 'PATCH', url: '/albums/1.json', payload: { title: 'Blues' } })
  await app.inject({ method: 'DELETE', url: '/albums/1.json' })
  assert.deepEqual(seen, [5001, 5001, 5001])
})
