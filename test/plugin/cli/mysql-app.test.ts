import assert from 'node:assert/strict'
import { test } from 'node:test'
import { needsMysql } from '../../support/databases.js'
import { appOnDatabase, execute } from '../../support/existing-database.js'

const shop = `set sql_mode = '';
  create table shops (code varchar(9) collate utf8mb4_bin primary key, name varchar(40) not null);
  create table items (
    id int unsigned auto_increment primary key, name varchar(40) not null, shop_code varchar(9) collate utf8mb4_bin,
    active tinyint(1) not null default 1, stars tinyint(1), size enum('s', 'm') not null default 's',
    days set('mon', 'tue'), state varchar(9) check (state in ('new', 'old')), extra json, sold_on date,
    foreign key (shop_code) references shops (code)
  );
  create table logs (id serial primary key, line text) engine = MyISAM;
  insert into shops values ('a', 'Corner');
  insert into items values (1, 'Lamp', 'a', 1, 5, 'm', 'mon,tue', 'new', '{"a": 1}', '0000-00-00');`

const signedIn = `import { buildApp } from './app.js'
import { holderOf, issueToken, newApiToken } from './app/auth/tokens.js'
import { User } from './app/models/user.js'
import { db } from './db/database.js'

const app = await buildApp()
const user = await User.create({ email: 'ann@example.com' })
const { token, token_digest } = newApiToken()
await db.insertInto('personal_tokens').values({ name: 'Script', token_digest, user_id: user.id, created_at: new Date() }).execute()
const headers = { authorization: \`Bearer \${token}\` }
const payload = { title: '🙂', price: '9.95', item_id: 1, shop_id: 'a' }
const created = await app.inject({ method: 'POST', url: '/reviews.json', headers, payload })
const refused = await app.inject({ method: 'DELETE', url: '/items/1.json', headers })
const holder = await holderOf('session', await issueToken('session', user))
await db.destroy()
console.log(JSON.stringify([created.statusCode, created.json().price, refused.statusCode, holder.email]))
`

test('the generators make an app on a MySQL database, and add tables to it', needsMysql, async (t) => {
  const app = await appOnDatabase(t, 'mysql', shop)
  assert.match(await app.generate(), /logs.*no transactions/)
  const model = app.read('app/models/item.ts')
  for (const field of [
    'active: z.boolean().default(true)',
    'stars: z.int()',
    "size: z.enum(['s', 'm']).default('s')",
    "days: z.array(z.enum(['mon', 'tue']))",
    "state: z.enum(['new', 'old'])",
    'extra: z.json()',
  ])
    assert.ok(model.includes(field), field)
  const [{ json }] = await app.visit('/items/1.json')
  assert.deepEqual(
    [json.stars, json.days, json.extra, json.sold_on],
    [5, ['mon', 'tue'], { a: 1 }, '0000-00-00'],
  )

  const fields = [
    'title:string:unique',
    'price:decimal',
    'item:references',
    'shop:references',
    'body:text:optional',
  ]
  for (const words of [['resource', 'reviews', ...fields], ['history'], ['auth']]) {
    const { status, output } = await app.cli('generate', ...words)
    assert.equal(status, 0, output)
  }
  await app.assertSound()
  app.write({ 'signed-in.mjs': signedIn })
  const { stdout, output } = await app.tool('tsx', 'signed-in.mjs')
  assert.ok(stdout.endsWith('[201,"9.95",409,"ann@example.com"]\n'), output)

  const advice = (await app.cli('check', '--database')).stdout.match(/^CREATE INDEX.*/gm)
  await execute('mysql', app.url, advice.join('\n'))
  assert.match((await app.cli('check', '--database')).output, /lacks no index/)
})
