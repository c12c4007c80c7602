import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R } from 'magic-resource'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { sales } from '../../support/sales.js'
import { allBut } from '../../support/shop.js'

const withoutSecrets = allBut((cannot) => {
  cannot('read', 'orders', { name: 'SECRET' })
  cannot('read', 'customers', { name: 'SECRET Cy' })
})

/** Each link of a dashboard as it is read out, with the names of the orders on the page that it leads to. */
async function followed(app, headers = {}) {
  const page = await app.inject({ url: '/', headers })
  assert.equal(page.statusCode, 200, text(page.body, 'main'))
  const links = elements(page.body.split('<main')[1], 'a').filter(({ href }) => href.startsWith('/orders'))
  const read: string[] = []
  for (const link of links) {
    const list = await app.inject({ url: link.href, headers })
    assert.equal(list.statusCode, 200)
    assert.doesNotMatch(list.body, /mr-flash-alert|aria-invalid/)
    const names = elements(list.body, 'th').flatMap(({ scope, text }) => (scope === 'row' ? text : []))
    read.push(`${link['aria-label'] ?? link.text} [${names.join(' ')}]`)
  }
  return read
}

databaseTest(
  'a stat counts the rows that the user may see, and links to exactly those',
  async (database, t) => {
    const { app } = await sales(database, t, {
      authorize: withoutSecrets,
      orders: { tabs: { drafts: { status: 'draft' }, ends: [{ name: 'A' }, { name: 'D' }] } },
      home: () => [
        <R.Stat of="orders" />,
        <R.Stat of="orders" sum="total" where={{ status: 'draft' }} label="Drafts" />,
        <R.Stat of="orders" average="total" tab="ends" />,
        <R.Stat
          of="orders"
          where={{ status: ['draft', 'shipped'], total: { gt: '0.1' }, 'customer.name': 'Ada' }}
        />,
        <R.Stat of="orders" maximum="total" where={{ placed_at: { lteq: '2025-01-15' } }} />,
      ],
    })
    assert.deepEqual(await followed(app), [
      'Orders 4 [A B C D]',
      'Drafts €0.30 [A B]',
      'Orders: Total (Average) €25.05 [A D]',
      'Orders 1 [C]',
      'Orders: Total (Maximum) – []',
    ])
  },
)

databaseTest(
  'a chart by month has every month in the time zone, each with a link to its rows',
  async (database, t) => {
    const { app } = await sales(database, t, {
      timeZone: 'Europe/Berlin',
      home: () => [
        <R.Chart of="orders" sum="total" by={{ month: 'placed_at' }} type="line" />,
        <R.Chart
          of="orders"
          by={{ week: 'placed_at' }}
          where={{ placed_at: { gteq: new Date('2025-03-31T22:00:00Z') } }}
        />,
      ],
    })
    assert.deepEqual(
      (await followed(app)).map((line) => line.replace(/\s/g, ' ')),
      [
        'January 2025: €0.10 [A]',
        'February 2025: €0.00 []',
        'March 2025: €0.20 [B]',
        'April 2025: €1,250.50 [C D]',
        'Mar 31 – Apr 6, 2025: 2 [C D]',
      ],
    )
  },
)

databaseTest(
  'bars name no hidden record, and "Other" has all the rows that no other bar has',
  async (database, t) => {
    const { app, insert } = await sales(database, t, {
      authorize: withoutSecrets,
      home: () => [
        <R.Chart of="orders" sum="total" by="customer" />,
        <R.Chart of="orders" sum="total" by="customer_id" limit={2} />,
        <R.Chart of="orders" by="status" />,
      ],
    })
    await insert('orders', { name: 'E', status: 'draft', total: '3.00' })
    assert.deepEqual(await followed(app), [
      'Ada: €1,200.60 [A C]',
      'None: €3.00 [E]',
      '<b>Bo</b>: €0.20 [B]',
      'Other: €50.00 [D]',
      'Ada: €1,200.60 [A C]',
      'None: €3.00 [E]',
      'Other: €50.20 [B D]',
      'Shipped: 2 [C D]',
      'Draft: 3 [A B E]',
    ])
    assert.doesNotMatch((await app.inject('/')).body, /SECRET|<b>/)
  },
)

test('during and last count from today, and a view may read the clock', async (t) => {
  t.mock.timers.enable({ apis: ['Date'], now: new Date('2025-04-01T02:00:00Z') })
  const { app } = await sales(openSqlite(t), t, {
    timeZone: 'America/New_York',
    home() {
      t.mock.timers.tick(1)
      return [
        <R.Stat of="orders" during={{ month: 'placed_at' }} />,
        <R.Chart of="orders" by={{ day: 'placed_at' }} last={2} during={{ week: 'placed_at' }} />,
        <R.Stat of="orders" where={{ placed_at: { lt: new Date() } }} />,
        <R.Stat of="orders" where={{ placed_at: { lt: new Date('2025-04-01T12:00:00Z') } }} />,
      ]
    },
  })
  assert.deepEqual(await followed(app), [
    'Orders 2 [B C]',
    'Mar 30, 2025: 0 []',
    'Mar 31, 2025: 2 [B C]',
    'Orders 3 [A B C]',
    'Orders 4 [A B C D]',
  ])
})

databaseTest(
  'a column of dates is compared with a Date, and grouped, by its own days in every zone',
  async (database, t) => {
    const where = { due_on: { lt: new Date('2025-03-02T12:00:00Z') } }
    const { app, insert } = await sales(database, t, {
      timeZone: 'America/New_York',
      home: () => <R.Chart of="orders" by={{ month: 'due_on' }} where={where} />,
    })
    await insert(
      'orders',
      ...['02-28', '03-01', '03-02'].map((day) => ({ name: day, due_on: `2025-${day}` })),
    )
    assert.deepEqual(await followed(app), ['February 2025: 1 [02-28]', 'March 2025: 1 [03-01]'])
  },
)

test('a bulk action on the list of a figure takes the rows of that list, and not those of the first tab', async (t) => {
  const orders = { tabs: { drafts: { status: 'draft' } } }
  const { app, Order } = await sales(openSqlite(t), t, { orders })
  const { body } = await app.inject('/orders?tab=&q[customer_id_eq]=1')
  const { action } = elements(body, 'form').find(({ id }) => id === 'mr-bulk')
  assert.match(action, /[?&]tab=(&|$)/)
  await app.inject({
    method: 'POST',
    url: action,
    headers: { accept: 'application/json' },
    payload: { do: 'destroy', all: true },
  })
  assert.deepEqual(
    (await Order.all()).map(({ name }) => name),
    ['B', 'D', 'SECRET'],
  )
})

test('a page says why it has no figures without autoPreload', async (t) => {
  const { app } = await sales(openSqlite(t), t, { autoPreload: false, home: () => <R.Stat of="orders" /> })
  assert.equal((await app.inject('/')).json().code, 'FST_MAGIC_NO_PRELOADING')
})

test('figures and their links are in the language of the request', async (t) => {
  const { app } = await sales(openSqlite(t), t, {
    home: () => <R.Stat of="orders" sum="total" where={{ total: { gt: '1.200' } }} />,
  })
  const [line] = await followed(app, { 'accept-language': 'de' })
  assert.match(line, /^Orders: Total \(Summe\) 10\.250,50\s€ \[C D SECRET\]$/)
})

test('a scope narrows a figure, and a hidden field or a forbidden index leaves nothing of it', async (t) => {
  const { app } = await sales(openSqlite(t), t, {
    authorize: allBut((cannot) => cannot('index', 'customers')),
    orders: { scope: () => ({ customer_id: 1 }), fields: ['name', 'status'] },
    home: () => [
      <R.Stat of="orders" />,
      <R.Stat of="customers" />,
      <R.Stat of="orders" sum="total" />,
      <R.Stat of="orders" where={[{ $not: { total: { gt: 1 } } }]} link={false} />,
      <R.Chart of="orders" by="customer" />,
      <R.Chart of="orders" by={{ day: 'placed_at' }} />,
    ],
  })
  assert.equal(text((await app.inject('/')).body, 'main'), 'Orders 2')
})

test('a value that no filter can hold has its bar, without a link', async (t) => {
  const { app, insert } = await sales(openSqlite(t), t, { home: () => <R.Chart of="orders" by="status" /> })
  await insert('orders', { status: 'lost' }, { status: ' draft' })
  const images = elements((await app.inject('/')).body, 'svg').filter(({ role }) => role === 'img')
  assert.deepEqual(
    images.map((each) => each['aria-label']),
    [' draft: 1', 'Lost: 1'],
  )
})

test('the list shows the filters of a link in its form, and keeps to no tab', async (t) => {
  const { app } = await sales(openSqlite(t), t, { orders: { tabs: { drafts: { status: 'draft' } } } })
  const { body } = await app.inject(
    '/orders?tab=&q[customer_id_not_eq][]=1&q[customer_id_not_eq][]=2&q[total_gt]=5',
  )
  const inputs = elements(body, 'input').filter((input) => input.type !== 'checkbox' || 'checked' in input)
  const sent = [
    ...inputs.map(({ name, value }) => `${name}=${value}`),
    ...elements(body, 'option').flatMap((each) => ('selected' in each ? each.text : [])),
  ]
  for (const expected of ['tab=', 'q[total_gt]=5', 'q[customer_id_not_eq][]=1', 'q[customer_id_not_eq][]=2'])
    assert.ok(sent.includes(expected), `${expected} in ${sent}`)
})

test('a figure that cannot be shown as it is written says what to change', async (t) => {
  let figure = <p />
  const { app } = await sales(openSqlite(t), t, { home: () => figure })
  for (const [jsx, message] of [
    [<R.Chart of="orders" by="items" />, /"items" is no filter.*searchable.*link=\{false\}/],
    [<R.Stat of="orders" where={[{ name: 'A' }, { name: 'B' }]} />, /name it as tab/],
    [<R.Stat of="orders" tab="open" />, /no tab "open"/],
    [<R.Stat of="order" />, /Did you mean "orders"/],
    [<R.Stat of="orders" sum="total" average="total" />, /both sum and average/],
    [<R.Chart of="orders" by={{ day: 'placed_at' }} last={0} />, /from 1 to 400/],
  ] as const) {
    figure = jsx
    assert.match((await app.inject('/')).json().message, message)
  }
  figure = <R.Chart of="orders" by="items" link={false} />
  assert.match((await app.inject('/')).body, /aria-label="3: 2"/)
})
