import assert from 'node:assert/strict'
import { test } from 'node:test'
import Database from 'libsql'
import pg from 'pg'
import { needsPostgres } from '../../support/databases.js'
import { appOnDatabase } from '../../support/existing-database.js'

function assertHas(text: string, ...parts: string[]) {
  for (const part of parts) assert.ok(text.includes(part), `${part} is not in:\n${text}`)
}

const statuses = (answers: { status: number }[]) => answers.map(({ status }) => status)

function rowsOf(app, query: string) {
  const database = new Database(app.url)
  const rows = database.prepare(query).raw().all()
  database.close()
  return rows
}

async function assertTestsPass(app, ...names: string[]) {
  const files = names.map((name) => `test/${name}.test.ts`)
  const { output } = await app.tool('tsx', '--test', '--test-reporter=tap', ...files)
  assert.match(output, /# fail 0/, output.match(/not ok.*|error: .*/g)?.join('\n'))
  assert.doesNotMatch(output, /has no table/)
  return output
}

const bcrypt = `$2b$10$${'hush'.repeat(13)}u`

test("Django's rows are written as Django would, and its secrets stay out", async (t) => {
  const app = await appOnDatabase(
    t,
    'sqlite',
    `create table shop_customer (id char(32) not null primary key, name varchar(80) not null, note text not null,
      stripe_key text, legacy text, settings text);
    create table shop_order (id $key, placed datetime not null, customer_id char(32) not null, item_id integer,
      deleted_at datetime);
    create table item (id $key, title text not null, restocked datetime);
    create table twofactor (id $key, data text);
    create table lost (id $key, gone_id integer references gone (id));
    create table loose (id $key, data text references twofactor (data));
    create table orphan (id $key, item_id integer references item (id));
    pragma foreign_keys = off;
    insert into shop_customer values ('0b9f6f3e5c1d4a7b9e2f3d4c5b6a7f80', 'Ann', '', 'hush', '${bcrypt}', '{"api_token": "hushhushhushhush"}');
    insert into shop_order values (1, '2025-01-01 09:00:00.123456', '0b9f6f3e5c1d4a7b9e2f3d4c5b6a7f80', 77, null);
    insert into twofactor values (1, 'hush');
    insert into orphan values (1, 5)`,
  )
  const output = await app.generate()
  for (const column of ['stripe_key', 'legacy', 'settings', 'twofactor.data'])
    assert.match(output, new RegExp(`${column} +It looks like a secret`))
  assertHas(
    output,
    'Timestamps are written as YYYY-MM-DD HH:mm:ss[.SSSSSS]: item, shop_order',
    'May be blank: shop_customer.note\n',
    'without a constraint: shop_order.customer_id → shop_customer\n',
    'A delete only sets: shop_order.deleted_at',
    'it refers to the missing table gone',
    'Writes to it and to twofactor fail',
    'to item leads nowhere in 1 of its rows',
  )
  await app.assertSound()

  const noon = '2025-06-01T12:00:00Z'
  const [customer, order, list, ...others] = await app.visit(
    ['POST', '/shop_customers.json', { name: 'Bo' }],
    '/shop_orders/1',
    '/shop_customers.json',
    ['PATCH', '/shop_orders/1.json', { placed: noon }],
    ['POST', '/items.json', { title: 'Pen', restocked: noon }],
    ['DELETE', '/shop_orders/1.json'],
    '/shop_orders/1',
  )
  assert.match(customer.json.id, /^[\da-f]{32}$/)
  assert.equal(customer.json.note, '')
  assertHas(order.body, '>Ann</a>', 'Shop order #1')
  assert.doesNotMatch(list.body, /hush/)
  assert.deepEqual(statuses(others), [200, 201, 204, 404])
  assert.deepEqual(
    rowsOf(app, "select placed, restocked, deleted_at glob '20??-??-?? *' from shop_order, item"),
    [['2025-06-01 12:00:00', '2025-06-01 12:00:00', 1]],
  )

  const before = rowsOf(app, 'select * from shop_customer')
  assert.match(await assertTestsPass(app, 'resources'), /ok \d+ - shop_orders::crud .* creates a record\n/)
  assert.deepEqual(rowsOf(app, 'select * from shop_customer'), before)
})

test("Prisma's tables get its keys and its milliseconds, and sign-in fits beside them", async (t) => {
  const app = await appOnDatabase(
    t,
    'sqlite',
    `create table "User" (id text not null primary key, email text not null, name text,
      "createdAt" datetime not null default current_timestamp, "updatedAt" datetime not null);
    create table "Role" (id text not null primary key, name text not null);
    create table "_RoleToUser" ("A" text not null references "Role" (id) on delete cascade,
      "B" text not null references "User" (id) on delete cascade);
    create unique index pair on "_RoleToUser" ("A", "B");
    create table "Invite" (id text not null primary key, "expiresAt" datetime);
    create table "Session" (id text not null primary key, "userId" text not null references "User" (id));
    create table "Password" (hash text not null, "userId" text not null unique references "User" (id));
    create table password_resets (email text);
    create table personal_tokens (id $key);
    create table "Person" (id $key);
    insert into "User" values ('clx1k2j3h0000a8b7c6d5e4f3', 'ann@example.com', null, 1735722000000, 1735722000000)`,
  )
  await app.generate('Invite')
  assertHas(
    app.read('app/models/invite.ts'),
    "timestampFormat: 'milliseconds'",
    "id: () => randomKey('cuid')",
  )
  await app.generate('--force')
  const [invite, user, role] = await app.visit(
    ['POST', '/invites.json', { expiresAt: '2020-01-01T00:00:00Z' }],
    '/users/clx1k2j3h0000a8b7c6d5e4f3/edit',
    '/roles/new',
  )
  assert.match(invite.json.id, /^c[\da-z]{24}$/)
  assert.deepEqual(rowsOf(app, 'select "expiresAt" from "Invite"'), [[1577836800000]])
  assertHas(app.read('app/models/user.ts'), 'role_ids:', 'row.name || row.email')
  assertHas(role.body, 'Users', 'ann@example.com')
  assert.doesNotMatch(user.body + role.body, />\s*[AB]s?\s*</)

  const { status, output } = await app.cli('generate', 'auth')
  assert.equal(status, 0, output)
  assertHas(output, 'uses accounts', 'uses sign_ins', 'uses own_passwords', 'uses reset_links')
  await app.assertSound()
  await assertTestsPass(app, 'auth', 'people_crud')
  assert.deepEqual(statuses(await app.visit('/sign_in/new', '/sessions.json')), [200, 401])
  assert.match(await app.generate('--force'), /account_tokens +It belongs to this app's sign-in/)
})

test("Supabase's tables are tested on a copy, and ours get row-level security", needsPostgres, async (t) => {
  const ann = '0b9f6f3e-5c1d-4a7b-9e2f-3d4c5b6a7f80'
  const app = await appOnDatabase(
    t,
    'postgres',
    `create type plan as enum ('free', 'paid');
    create table users (id uuid primary key, name text not null, plan plan not null default 'free',
      tags text[] not null default '{}', admin boolean not null default false, extra jsonb);
    create table notes (id bigint generated by default as identity primary key, body text, created_by uuid,
      price numeric(8, 2), inserted_at timestamptz not null default now());
    create table stars (user_id uuid references users, note_id bigint references notes, primary key (user_id, note_id));
    alter table notes enable row level security;
    insert into users (id, name) values ('${ann}', 'Ann');
    insert into notes (created_by) values ('${ann}')`,
  )
  app.write({ '.env': `DATABASE_URL='${app.url}&sslmode=prefer'` })
  assertHas(await app.generate(), 'notes.created_by → users', "randomKey('uuid'): users.id")
  assert.match(await assertTestsPass(app, 'resources'), /ok \d+ - notes::crud .* creates a record\n/)

  await app.cli('generate', 'auth')
  await app.cli('generate', 'history')
  assert.deepEqual(statuses(await app.visit('/session/new')), [200])
  const client = new pg.Client(app.url)
  await client.connect()
  const { rows } = await client
    .query(`select relname, (select count(*) from users) from pg_class
      where relkind = 'r' and relname <> 'stars' and not relrowsecurity and relnamespace = current_schema()::regnamespace`)
    .finally(() => client.end())
  assert.deepEqual(rows, [{ relname: 'users', count: '1' }])
})
