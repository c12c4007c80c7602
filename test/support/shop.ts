import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import { caslAbility, defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from './app.js'

/** An `authorize` option from CASL's rules. */
export function rules(define) {
  return (request) => {
    const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
    define(can, cannot, request)
    return caslAbility(build())
  }
}

/** Everything, but for what `define` forbids. */
export const allBut = (define) =>
  rules((can, cannot) => {
    can('manage', 'all')
    define(cannot, can)
  })

const tables = {
  customers: 'name text, code text unique, credit integer, tenant_id integer, deleted_at timestamp',
  products: 'name text, price integer, stock integer, updated_at timestamp',
  tags: 'name text',
  orders: `name text, status text, tenant_id integer, deleted_at timestamp,
    customer_id integer references customers on delete cascade,
    referrer_code text references customers (code) on delete set null on update cascade`,
  lines:
    'quantity integer, order_id integer references orders on delete cascade, product_id integer references products',
  taggings: 'order_id integer references orders on delete cascade, tag_id integer references tags',
  visits: 'customer_id integer references customers on delete cascade',
}

/**
 * Customers have orders, whose form nests lines and links tags. `visits` has no model, and an order's `referrer_code` no
 * `belongsTo`. `models` and `controllers` hold further options by resource, or are functions of the models that give them.
 */
export async function shop(
  { db, createTables },
  t,
  { models: settings = {}, controllers = {}, routes = undefined, setUp = {}, ...options } = {},
) {
  await createTables(tables)
  const insert = (table, ...rows) => db.insertInto(table).values(rows).execute()
  await insert(
    'customers',
    { name: 'Ada', code: 'A', credit: 111, tenant_id: 1 },
    { name: 'SECRET Bo', code: 'B', credit: 222, tenant_id: 2 },
  )
  await insert('products', { name: 'Tea', price: 3, stock: 10 })
  await insert('tags', { name: 'Rush' }, { name: 'Gift' })
  await insert(
    'orders',
    { name: 'First', status: 'draft', tenant_id: 1, customer_id: 1 },
    { name: 'Second', status: 'confirmed', tenant_id: 1, customer_id: 1 },
    { name: 'SECRET third', status: 'draft', tenant_id: 2, customer_id: 2 },
  )

  const [text, number] = [z.string().nullish(), z.int().nullish()]
  const line = { quantity: number, product_id: number }
  const model = (name, fields, more = {}) =>
    defineModel(name, { schema: z.object(fields), store: kyselyStore(db, name), ...more, ...settings[name] })
  const Customer = model(
    'customers',
    { name: text, code: text, credit: number },
    { searchable: ['name', 'credit'], hasMany: { orders: () => Order } },
  )
  const Product = model('products', { name: text, price: number, stock: number })
  const Tag = model('tags', { name: text })
  const Order = model(
    'orders',
    {
      name: text,
      status: text,
      customer_id: number,
      referrer_code: text,
      tag_ids: z.array(z.int()).default([]),
      lines: z.array(z.object(line)).default([]),
    },
    {
      searchable: ['name', 'status'],
      belongsTo: { customer: () => Customer },
      hasMany: {
        lines: () => Line,
        taggings: () => Tagging,
        tags: { model: () => Tag, through: 'taggings' },
      },
    },
  )
  const Line = model('lines', line, { belongsTo: { order: () => Order, product: () => Product } })
  const Tagging = model('taggings', {}, { belongsTo: { order: () => Order, tag: () => Tag } })
  const models = { Customer, Product, Tag, Order, Line, Tagging }

  const overrides = typeof controllers === 'function' ? controllers(models) : controllers
  const lists = { bulkActions: ['destroy'], csv: true }
  const served = [Customer, Product, Order].map((each) => [
    `${each.name}::crud`,
    resourceController(each, { ...lists, ...overrides[each.name] }),
  ])
  const app = await buildApp(
    t,
    {
      routes: defineRoutes((calls) => {
        for (const name of ['customers', 'products', 'orders'])
          calls.resources(name, routes?.[name] ?? {}, () => {
            calls.post('bulk', { on: 'collection' })
            routes?.within?.[name]?.(calls)
          })
        routes?.more?.(calls)
      }),
      models: Object.values(models),
      controllers: Object.fromEntries([
        ...served,
        ...Object.entries(overrides).filter(([name]) => name.includes('::')),
      ]),
      ...options,
    },
    setUp,
  )
  return {
    ...models,
    app,
    insert,
    send: (method, url, payload = undefined, headers = {}) =>
      app.inject({ method, url, payload, headers: { accept: 'application/json', ...headers } }),
    /** One column of a table, in the order of its ids. */
    column: async (table, name = 'id') =>
      (await db.selectFrom(table).select(name).orderBy('id').execute()).map((row) => row[name]),
  }
}

/** The text of the page that a redirect leads to, with its flash. */
export async function pageAfter(app, { headers, cookies }) {
  const jar = Object.fromEntries(cookies.map(({ name, value }) => [name, value]))
  return (await app.inject({ url: headers.location, cookies: jar })).body
}
