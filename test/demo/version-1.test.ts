import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { sign } from '@fastify/cookie'
import { needsPostgres, postgresDatabaseUrl } from '../support/databases.js'
import { newDatabase, startDemo, visitor } from '../support/demo.js'
import { folderWith } from '../support/files.js'

const secret = 'a secret that is long enough for the cookies'
const token = 'A'.repeat(32)
const photo = '0b6f3c1e-55f5-4b0c-9d3c-2f6f8a1f7d10'

/** The last migration of each release. */
const releases = { first: '001_create_tables', second: '004_attach_photos' }

/** Leaves a database as a release did, with a row in each table of the first. */
const releasedUpTo = (last: string) => `
  import { readdirSync } from 'node:fs'
  import { Migrator, sql } from 'kysely'
  import { db } from './db/database.js'

  const migrations = {}
  for (const file of readdirSync('db/migrations')) migrations[file.slice(0, -3)] = await import('./db/migrations/' + file)
  const migrator = new Migrator({ db, provider: { getMigrations: async () => migrations } })
  await migrator.migrateTo('${releases.first}')
  const [yes, then] = [sql.lit(true), '2025-03-09T14:30:00.000Z']
  const rows = {
    users: { name: 'Ada', email: 'ada@example.com', role: 'agent' },
    sessions: { token: '${token}', user_id: 1, expires_at: '2999-01-01T00:00:00.000Z' },
    offices: { name: 'North', address: 'Markt 1', phone: '1', open_on_saturdays: yes },
    photos: { id: '${photo}', type: 'image/png', content: Buffer.from('a picture'), created_at: then },
    properties: {
      title: 'Old "mill"', description: 'By the river', kind: 'house', city: 'Köln', street: 'Ufer 2', price: 1000, area: 90,
      bedrooms: 2, amenities: '["garden"]', photo: '${photo}', published: yes, owner_id: 1, lock_version: 3,
      created_at: then, updated_at: then,
    },
    rooms: { property_id: 1, name: 'Hall', area: 12.5 },
    viewings: { property_id: 1, name: 'Bo', email: 'bo@example.com', starts_at: '2999-01-01T10:00', note: 'At the gate', status: 'requested' },
    seeds: { name: 'sample' },
  }
  for (const [table, row] of Object.entries(rows)) await db.insertInto(table).values(row).execute()
  await db.insertInto('users').values({ name: 'Cy', email: 'cy@example.com', role: 'owner' }).execute()
  const { error } = await migrator.migrateTo('${last}')
  if (error) throw error
  await db.destroy()`

async function opensWhole(t, database: string, last: string) {
  const env = { DATABASE_URL: database, COOKIE_SECRET: secret, ATTACHMENTS_PATH: folderWith(t, {}) }
  await promisify(execFile)(
    process.execPath,
    ['--import', 'tsx', '--input-type=module', '-e', releasedUpTo(last)],
    {
      cwd: join(import.meta.dirname, '../../demo'),
      env: { ...process.env, ...env, TSX_TSCONFIG_PATH: 'tsconfig.json' },
    },
  )
  const { origin } = await startDemo(t, database, env)
  const visit = visitor(origin, { cookie: `session=${encodeURIComponent(sign(token, secret))}` })

  const [property, ...others] = await visit.json('/properties.json')
  assert.deepEqual(others, [])
  assert.deepEqual(
    [property.title, property.city, property.amenities, property.rooms.map(({ name, area }) => [name, area])],
    ['Old "mill"', 'Köln', ['garden'], [['Hall', 12.5]]],
  )
  assert.equal((await visit(`/properties/1?_file=${property.photo.id}`)).body, 'a picture')
  assert.match((await visit('/properties/1/edit')).body, /name="property\[lock_version]" value="3"/)
  assert.match((await visit('/viewings')).body, /Bo/)
  assert.equal((await visit.json('/offices/1.json')).name, 'North')
  assert.deepEqual(
    (await visit.json('/users.json')).map(({ name, admin, disabled_at }) => [name, admin, disabled_at]),
    [
      ['Ada', true, null],
      ['Cy', false, null],
    ],
  )
  assert.equal((await visit('/personal_tokens', { 'personal_token[name]': 'Export' })).status, 201)
  assert.equal((await visit('/users/2/invite', {})).status, 303)
}

for (const [release, last] of Object.entries(releases)) {
  const name = `the demo opens a database of the ${release} release, with its photos, sessions and rights`
  test(`${name} (SQLite)`, (t) => opensWhole(t, newDatabase(t), last))
  test(`${name} (PostgreSQL)`, needsPostgres, async (t) => opensWhole(t, await postgresDatabaseUrl(t), last))
}
