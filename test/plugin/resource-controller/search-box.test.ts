import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineModel, defineRoutes, parseSearch, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { insertRows } from '../models/shelf.js'
import { inputs, json } from './library-app.js'

const people = [
  ['Leonie', 'Köhler', 'Hauptstraße 5'],
  ['Tom', 'Kohler', 'Hauptstrasse 6'],
  ['Zoe', 'Ko\u0308hler', 'Nguye\u0302\u0303n Trai'],
  ['Ann', "O'Neil", '100% sure_thing'],
  ['Pat', 'O’Neil', 'a*b [x] (y|z)^ \\d'],
  ['Ann', 'Lee', 'New\u00a0York'],
  ['Bjørn', 'Łukasz–Ærø', 'York, New Street'],
  ['Σοφός', 'Ёлкин', '한국'],
]

async function shop(
  { db, createTables },
  t,
  { customers = {}, invoices = {}, wrap = (store) => store } = {},
) {
  await createTables({
    customers: 'first text, last text, address text, email text',
    invoices:
      'number integer, customer_id integer references customers, checker_id integer references customers',
  })
  const rows = people.map(([first, last, address], index) => ({
    first,
    last,
    address,
    email: `p${'abcdefgh'[index]}@example.com`,
  }))
  await db.insertInto('customers').values(rows).execute()
  await db
    .insertInto('invoices')
    .values([
      { number: 470, customer_id: 1, checker_id: 6 },
      { number: 4700, customer_id: 6 },
      { number: 2, customer_id: null },
    ])
    .execute()
  const Customer = defineModel('customers', {
    schema: z.object({ first: z.string(), last: z.string(), address: z.string(), email: z.string() }),
    store: wrap(kyselyStore(db, 'customers')),
    searchable: ['first', 'last', 'address', 'email'],
    displayName: ({ first, last }) => `${first} ${last}`,
  })
  const Invoice = defineModel('invoices', {
    schema: z.object({ number: z.int(), customer_id: z.int().nullable() }),
    store: wrap(kyselyStore(db, 'invoices')),
    searchable: ['number', 'customer_id'],
    belongsTo: { customer: () => Customer, checker: () => Customer },
  })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => {
      resources('customers')
      resources('invoices')
    }),
    models: [Customer, Invoice],
    controllers: {
      'customers::crud': resourceController(Customer, customers),
      'invoices::crud': resourceController(Invoice, invoices),
    },
  })
  async function finds(resource, cases: Record<string, number[]>) {
    for (const [typed, ids] of Object.entries(cases)) {
      const response = await app.inject(json('GET', `/${resource}?q[any_cont]=${encodeURIComponent(typed)}`))
      assert.equal(response.statusCode, 200, response.body)
      assert.deepEqual(
        response.json().map(({ id }) => id),
        ids,
        typed,
      )
    }
  }
  return { app, finds, Customer }
}

databaseTest(
  'the search box overlooks accents and the kinds of apostrophes and dashes',
  async (database, t) => {
    const { finds } = await shop(database, t)
    await finds('customers', {
      kohler: [1, 2, 3],
      KÖHLER: [1, 2, 3],
      'ko\u0308hler': [1, 2, 3],
      nguyễn: [3],
      hauptstrasse: [1, 2],
      Hauptstraße: [1, 2],
      hauptstras: [1, 2],
      'O’Neil': [4, 5],
      "o'neil": [4, 5],
      'bjorn lukasz-aero': [7],
      'Łukasz—Ærø': [7],
      'ΣΟΦΟΣ елкин': [8],
      ['한국'.normalize('NFD')]: [8],
      Ｔｏｍ: [2],
      kahler: [],
    })
  },
)

databaseTest('the search box reads phrases in quotes, and text pasted from mail', async (database, t) => {
  const { finds } = await shop(database, t)
  await finds('customers', {
    '"Ann"': [4, 6],
    'new york': [6, 7],
    '"new york"': [6],
    '“New York” ann': [6],
    '„Ann Lee“': [6],
    '"Lee Ann"': [],
    '"Ann': [4, 6],
    '\u200bAnn\u00a0Le\u00ade\ufeff\r\n': [6],
    'Lee, Ann.': [6],
    '(Ann – Lee)': [6],
    'Ann Lee <ann@elsewhere.example>': [6],
    '"Lee, Ann" <ann@elsewhere.example>;': [6],
    'Tommy <pb@example.com>': [2],
    'mailto:pb@example.com,': [2],
  })
})

databaseTest('wildcards in the search box are text, and long input is cut', async (database, t) => {
  const { app, finds } = await shop(database, t)
  const words = Array.from({ length: 500 }, (_, index) => `ßæœþ${index}`)
  await finds('customers', {
    '%': [4],
    _: [4],
    '*': [5],
    '?': [],
    '"[x]"': [5],
    '"(y|z)^"': [5],
    '\\d': [5],
    'k.hler': [],
    'k?hler': [],
    'k*r': [],
    '"[a-z]"': [],
    ['ö'.repeat(2000)]: [],
    [words.join(' ')]: [],
  })
  await finds('invoices', { ['9'.repeat(19)]: [], [`"${words.slice(0, 4).join(' ')}"`]: [] })
  assert.equal((await app.inject(json('GET', '/customers?q[any_cont]=a%00'))).statusCode, 400)
})

databaseTest('the search box finds a key, a number and the name of an owner', async (database, t) => {
  const { app, finds } = await shop(database, t)
  assert.ok('q[any_cont]' in inputs(await app.inject('/invoices')))
  await finds('customers', { '#6': [6], 6: [2, 6] })
  await finds('invoices', {
    470: [1],
    '#0470.': [1],
    2: [2, 3],
    6: [],
    'leonie kohler': [1],
    'kohler 4700': [],
    // No page tells who has checked an invoice.
    '"Ann Lee"': [2],
    hauptstrasse: [],
  })
})

databaseTest('the search box finds the records of any number of owners', async (database, t) => {
  const { finds } = await shop(database, t)
  await insertRows(database.db, 'customers', 1100, () => ({ first: 'Sam', last: 'Müller' }))
  await insertRows(database.db, 'invoices', 1, () => ({ number: 1, customer_id: 1108 }))
  await finds('invoices', { muller: [4] })
})

for (const [hidden, options] of Object.entries({
  row: { customers: { scope: () => ({ id: { gt: 1 } }) } },
  name: { customers: { fields: ['address'] } },
  'foreign key': { invoices: { fields: ['number'] } },
})) {
  databaseTest(`the search box does not look through a hidden ${hidden}`, async (database, t) => {
    const { finds } = await shop(database, t, options)
    await finds('invoices', { leonie: [], 470: [1] })
    await finds('customers', { leonie: hidden === 'foreign key' ? [1] : [] })
  })
}

databaseTest('a filter and a where keep accents apart', async (database, t) => {
  const { Customer } = await shop(database, t)
  const { records } = await Customer.search({ q: { last_cont: 'kohler' } })
  assert.deepEqual(
    records.map(({ id }) => id),
    [2],
  )
  assert.equal(await Customer.count({ last: { cont: 'KÖHLER' } }), 1)
})

test('a store that knows nothing of loose conditions finds what is typed as it is stored', async (t) => {
  const exact = (filters) =>
    filters.map(({ loose: _, ...filter }) => (filter.anyOf ? { anyOf: filter.anyOf.map(exact) } : filter))
  const wrap = (store) => ({
    ...store,
    select: (query) => store.select({ ...query, where: exact(query.where) }),
    count: (where) => store.count(exact(where)),
  })
  const { finds } = await shop(openSqlite(t), t, { wrap })
  await finds('customers', { 'O’Neil': [5], 'Köhler.': [1] })
  await finds('invoices', { '#470': [1], '"Ann Lee"': [2] })
})

test('parseSearch gives a loose condition for each term of the search box', () => {
  const options = { searchable: ['city'], schema: z.object({ city: z.string() }) }
  const { conditions } = parseSearch({ q: { any_cont: '“New York”, loft.' } }, options)
  const condition = (value) => ({ fields: ['city'], predicate: 'cont', value, loose: true })
  assert.deepEqual(conditions, [condition('New York'), condition('loft')])
})
