import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { needsPostgres } from '../../support/databases.js'
import { appOnDatabase, execute, existingDatabaseTest } from '../../support/existing-database.js'

function assertHas(text: string, ...parts: string[]) {
  for (const part of parts) assert.ok(text.includes(part), `${part} is not in:\n${text}`)
}

const statuses = (answers: { status: number }[]) => answers.map(({ status }) => status)

existingDatabaseTest(
  'tables with keys of any kind become a CRUD that compiles, with both ends of each association',
  `create table "Port" ("Code" varchar(3) primary key, "Name" text not null, "Number" integer not null unique);
  create table "Sailor" ("SailorId" $key, "FirstName" text not null, "LastName" text not null,
    mentor integer references "Sailor");
  create table voyages (id $key, origin_code varchar(3) not null references "Port",
    destination_no integer references "Port" ("Number"), fare numeric(8, 2) not null default 9.5,
    state text not null default 'open' check (state in ('open', 'it''s over')),
    booked timestamp not null default current_timestamp, days integer not null default 2,
    nights integer generated always as (days - 1) stored);
  create table berths (voyage_id integer not null references voyages, place integer not null, note text,
    primary key (voyage_id, place));
  create table bags (id $key, voyage_id integer, place integer, foreign key (voyage_id, place) references berths);
  create table log (line text);
  create view port_names as select "Code" as id, "Name" from "Port";
  insert into "Port" values ('HAM', 'Hamburg', 7), ('OSL', 'Oslo', 8);
  insert into "Sailor" ("FirstName", "LastName", mentor) values ('Ann', 'Lee', null), ('Bo', 'Ek', 1);
  insert into log values ('Cast off')`,
  async (app) => {
    const output = await app.generate()
    assert.match(output, /bags \(voyage_id, place\) → berths +An association takes one column/)
    assert.match(output, /log +It has no key, so its rows are only listed/)
    assert.match(output, /open to anyone until you set up access/)
    assertHas(
      app.read('app/models/voyage.ts'),
      `origin_code: z.string().min(1).max(3),`,
      `fare: z.string().meta({ format: 'decimal' }).default('9.5'),`,
      `state: z.enum(['open', 'it\\'s over']).default('open'),`,
      `booked: z.date().optional(),`,
      `readOnly: ['nights'],`,
      `origin: { model: () => Port, foreignKey: 'origin_code' }`,
      `destination: { model: () => Port, foreignKey: 'destination_no', references: 'Number' }`,
      'hasMany: { berths: () => Berth }',
    )
    assertHas(app.read('app/models/port.ts'), 'voyages_by_origin:', 'voyages_by_destination:')
    await app.assertSound()

    const [front, sailor, created, voyage, view, log, ...others] = await app.visit(
      '/',
      '/sailors/2',
      ['POST', '/voyages.json', { origin_code: 'HAM', destination_no: 8 }],
      '/voyages/1',
      '/port_names/OSL',
      '/logs',
      ['POST', '/ports.json', { Code: 'RIX', Name: 'Riga', Number: 9 }],
      ['POST', '/berths.json', { voyage_id: 1, place: 4 }],
      '/berths/1_4/edit',
      ['PATCH', '/berths/1_4.json', { note: 'Window' }],
      ['DELETE', '/berths/1_4.json'],
      ['DELETE', '/port_names/OSL.json'],
      '/sailors/new',
    )
    assertHas(front.body, 'href="/ports"', 'href="/port_names"', 'href="/logs"')
    assertHas(sailor.body, 'Bo Ek', 'First name', '<a href="/sailors/1">Ann Lee</a>')
    assert.deepEqual([created.json.state, created.json.nights, Number(created.json.fare)], ['open', 1, 9.5])
    assert.match(created.json.booked, /^\d{4}-/)
    assertHas(voyage.body, 'Voyage #1', '>Hamburg</a>', '>Oslo</a>')
    assertHas(view.body, 'Oslo')
    assertHas(log.body, 'Cast off')
    assert.deepEqual(statuses(others), [201, 201, 200, 200, 204, 404, 200])
  },
)

existingDatabaseTest(
  'secrets reach no page and no JSON, not as a key or through a view either',
  `create table users (id $key, login text not null, "PasswordHash" text not null, apikey text, pin integer,
    secretary text, token_count integer);
  create table sessions (sid text primary key, user_id integer references users);
  create table visits (id $key, ticket text references sessions (sid));
  create view logins as select id, login, apikey from users;
  insert into users values (1, 'ann', 'hush1', 'hush2', 987654, 'Bo', 3);
  insert into sessions values ('hush3', 1);
  insert into visits values (1, 'hush3')`,
  async (app) => {
    const output = await app.generate()
    for (const column of ['users.PasswordHash', 'users.apikey', 'users.pin', 'sessions.sid', 'visits.ticket'])
      assert.match(output, new RegExp(`${column} +It looks like a secret`))
    assert.match(output, /users +A new row needs PasswordHash/)

    const pages = ['/users', '/users/1', '/users/1/edit', '/sessions', '/visits/1', '/logins/1']
    const answers = await app.visit(
      '/users/1.json',
      '/sessions.json',
      '/logins.json',
      '/visits.json',
      ...pages,
    )
    assert.deepEqual(answers[0].json, { id: 1, login: 'ann', secretary: 'Bo', token_count: 3 })
    for (const { status, body } of answers) {
      assert.equal(status, 200)
      assert.doesNotMatch(body, /hush|987,?654/)
    }
  },
)

existingDatabaseTest(
  'awkward names give code that compiles, and resources that are told apart',
  `create table "Order Lines" ("Line ID" $key, "select" text, "it's ""so""" text, "Größe" text, "a.b" text, errors text);
  create table "user" (id $key, name text);
  create table users (id $key, "user" integer references "user");
  create table dates (id $key, at timestamp);
  create table errors (id $key);
  create table "2024" (id $key);
  create table "Bücher" (id $key);
  create table "顧客" (id $key, "名前" text)`,
  async (app) => {
    assert.match(await app.generate(), /Order Lines\.a\.b +A form cannot carry its name/)
    await app.assertSound()
    const lists = [
      'users',
      'user_records',
      'dates',
      'error_records',
      'table_2024',
      'buchers',
      /table_\d+(?=#index',\n\])/.exec(app.read('config/navigation.ts'))?.[0],
    ]
    const values = { select: 'a', 'it\'s "so"': 'b', Größe: 'c' }
    const [line, ...others] = await app.visit(
      ['POST', '/order_lines.json', values],
      '/order_lines/1/edit',
      ...lists.flatMap((list) => [`/${list}`, `/${list}/new`]),
    )
    assert.deepEqual(line.json, { 'Line ID': 1, ...values })
    assert.deepEqual(new Set(statuses(others)), new Set([200]))
    assertHas(others.at(-2).body, '<h1>顧客</h1>')
  },
)

test('domains, enums, arrays and partitions of PostgreSQL are understood', needsPostgres, async (t) => {
  const app = await appOnDatabase(
    t,
    'postgres',
    `create type mood as enum ('glad', 'sad');
    create domain size as varchar(2) not null default 'M' check (value in ('S', 'M'));
    create table shirts (id uuid primary key default gen_random_uuid(), size size, moods mood[] not null default '{}',
      serial_no bigint, extra jsonb, address inet, grid int[][], words tsvector);
    create table sales (day date, shirt_id uuid, primary key (day, shirt_id)) partition by range (day);
    create table sales_rest partition of sales default;
    alter table sales_rest add foreign key (shirt_id) references shirts`,
  )
  const output = await app.generate()
  assert.match(output, /sales_rest +It is a partition of sales/)
  assert.match(output, /shirts\.words +It is a search index/)
  assert.deepEqual(readdirSync(join(app.root, 'app/models')), ['sale.ts', 'shirt.ts'])
  assertHas(
    app.read('app/models/sale.ts'),
    `primaryKey: ['day', 'shirt_id']`,
    'belongsTo: { shirt: () => Shirt }',
  )
  await app.assertSound()

  const values = {
    moods: ['sad'],
    serial_no: '9007199254740993',
    extra: { a: [1] },
    address: '10.0.0.1/8',
    grid: [[1], [2]],
  }
  const [created, refused] = await app.visit(
    ['POST', '/shirts.json', values],
    ['POST', '/shirts.json', { size: 'XL', moods: ['odd'] }],
  )
  assert.deepEqual(created.json, { id: created.json.id, size: 'M', ...values })
  assert.deepEqual(Object.keys(refused.json.errors), ['size', 'moods.0'])
})

test('a table of another schema is generated when it is named', needsPostgres, async (t) => {
  const schema = 'archive'
  const app = await appOnDatabase(
    t,
    'postgres',
    `create table notes (id $key); create schema archive;
    create table archive.notes (id $key); insert into archive.notes values (5)`,
  )
  assert.match(await app.generate(), new RegExp(`${schema}\\.\\* +That schema is not on the search path`))
  await app.generate(`${schema}.*`)
  const [own, far] = await app.visit('/notes.json', `/${schema}_notes.json`)
  assert.deepEqual([own.json, far.json], [[], [{ id: 5 }]])
})

const library = `create table authors (id $key, name text);
  create table books (id $key, author_id integer references AUTHORS (ID));
  create table schema_migrations (version text primary key)`

test('neither the generator nor a visit changes a byte of the database', async (t) => {
  const app = await appOnDatabase(t, 'sqlite', library)
  const before = readFileSync(app.url)
  assert.match(await app.generate(), /schema_migrations +It seems to belong to a migration tool/)
  assert.deepEqual(statuses(await app.visit('/books', '/books/new')), [200, 200])
  assert.deepEqual(readFileSync(app.url), before)
})

test('named tables are tied to earlier models, and nothing is replaced without --force', async (t) => {
  const app = await appOnDatabase(t, 'sqlite', library)
  assert.match(await app.generate('books'), /books \(author_id\) → authors +authors has no model/)
  await app.generate('Authors')
  assertHas(app.read('app/models/author.ts'), 'hasMany: { books: () => Book }')

  const files = ['app/models/book.ts', 'config/routes.ts', 'config/navigation.ts']
  const before = files.map(app.read)
  const refused = await app.cli('generate', 'from-database')
  assert.equal(refused.status, 1)
  assert.match(refused.stderr, /Nothing was written.*--force/)
  assert.deepEqual(files.map(app.read), before)

  await app.generate('books', '--force')
  assertHas(app.read('app/models/book.ts'), 'belongsTo: { author: () => Author }')
  assert.deepEqual(files.slice(1).map(app.read), before.slice(1))

  const misspelt = await app.cli('generate', 'from-database', 'boks')
  assert.equal(misspelt.status, 2)
  assert.match(misspelt.stderr, /no table or view "boks"\. Did you mean "books"/)
})

test('--force replaces the files that are as they were generated, and keeps those that have been edited', async (t) => {
  const app = await appOnDatabase(t, 'sqlite', `${library}; insert into authors values (1, 'Ada'), (2, 'Bo')`)
  await app.generate()
  const edit = (path, from, to) => [path, app.read(path).replace(from, to)]
  const edited = Object.fromEntries([
    edit('app/controllers/authors/crud_controller.ts', 'csv: true', 'scope: () => ({ id: 1 })'),
    edit('app/models/book.ts', 'store:', 'beforeSave: (values) => values,\n  store:'),
    edit('config/locales/en/books.yml', 'Books', 'Titles'),
  ])
  app.write(edited)
  await execute('sqlite', app.url, 'alter table authors add born date; alter table books add isbn text')

  // The second run must not take what the first one kept for its own.
  for (const run of [1, 2]) {
    const kept = [...(await app.generate('--force')).matchAll(/^Kept (\S+),/gm)].map(([, path]) => path)
    assert.deepEqual(kept, Object.keys(edited), `run ${run}`)
    assert.deepEqual(kept.map(app.read), Object.values(edited))
  }
  assertHas(app.read('app/models/book.ts.new'), 'isbn:')
  const [authors, books] = await app.visit('/authors.json', '/books')
  assert.deepEqual(authors.json, [{ id: 1, name: 'Ada', born: null }])
  assertHas(books.body, '<h1>Titles</h1>')
})

existingDatabaseTest(
  'after a migration has changed its columns, a table is generated again, and the tests pass',
  `create table rooms (id $key, name text not null);
  create table talks (id $key, title text not null, abstract text, fax text)`,
  async (app) => {
    await app.generate()
    const migration = (up: string, down = '') => `import { type Kysely, sql } from 'kysely'
export async function up(db: Kysely<unknown>) {\n${up}\n}
export async function down(db: Kysely<unknown>) {\n${down}\n}\n`
    app.write({
      'db/migrations/001_change_talks.ts': migration(
        `await db.schema
          .alterTable('talks')
          .addColumn('room_id', 'integer', (column) => column.references('rooms.id'))
          .execute()
        await db.schema.alterTable('talks').renameColumn('abstract', 'summary').execute()
        await db.schema.alterTable('talks').dropColumn('fax').execute()`,
        `await db.schema.alterTable('talks').dropColumn('room_id').execute()`,
      ),
      'db/migrations/002_add_code.ts': migration(
        `await sql\`ALTER TABLE "talks" ADD code text\`.execute(db)
        await sql\`create unique index talks_code on talks (code)\`.execute(db)`,
      ),
    })
    await app.visit('/rooms')
    await execute(app.kind, app.url, 'alter table talks add minutes integer')
    app.write({
      'db/migrations/003_pending.ts': migration(
        `await db.schema.alterTable('talks').addColumn('level', 'text').execute()`,
      ),
    })
    await app.generate('talks', '--force')
    assertHas(app.read('app/models/talk.ts'), 'room_id:', 'summary:', 'code:', 'minutes:')
    const { status, output } = await app.tool(
      'tsx',
      '--test',
      '--test-reporter=tap',
      'test/resources.test.ts',
    )
    assert.equal(status, 0, output)
    assert.match(output, /ok \d+ - talks::crud in en: its form creates a record$/m)
  },
)

test('a database that cannot be read is an error without its password', needsPostgres, async (t) => {
  const app = await appOnDatabase(t, 'postgres', library)
  const url = Object.assign(new URL(app.url), { password: 'hunter2', pathname: '/no_such_database' })
  app.write({ '.env': `DATABASE_URL='${url}'` })
  const { status, output } = await app.cli('generate', 'from-database')
  assert.equal(status, 1)
  assert.match(output, /^The database cannot be read: .* Check DATABASE_URL\.\n$/)
  assert.doesNotMatch(output, /hunter2/)
})

existingDatabaseTest(
  'a pure join table becomes a many-to-many at both ends',
  `create table songs (id $key, title text);
  create table playlists (id $key, name text);
  create table playlists_songs (playlist_id integer not null references playlists, song_id integer not null references songs);
  create table covers (original_id integer references songs, version_id integer references songs, primary key (original_id, version_id));
  insert into songs (title) values ('One'), ('Two')`,
  async (app) => {
    await app.generate()
    assertHas(
      app.read('app/models/song.ts'),
      `playlists: { model: () => Playlist, through: 'playlists_songs' }`,
      'version_ids:',
      'original_ids:',
    )
    assert.doesNotMatch(app.read('config/navigation.ts'), /playlists_songs|covers/)
    await app.assertSound()
    const [, , song] = await app.visit(
      ['POST', '/playlists.json', { name: 'Mix', song_ids: [2] }],
      ['PATCH', '/songs/1.json', { version_ids: [2] }],
      '/songs/2.json',
    )
    assert.deepEqual(song.json, {
      id: 2,
      title: 'Two',
      playlist_ids: [1],
      original_ids: [1],
      version_ids: [],
    })
  },
)
