import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from './app.js'

/**
 * Orders of money, with a trash and with the view `home` at the root. `orders` and `customers` are further options for
 * their controllers, and `model` for the orders' model.
 */
export async function sales(
  { db, kind, createTables },
  t,
  { orders = {}, customers = {}, model = {}, home = (_props) => null, setUp = {}, ...options } = {},
) {
  await createTables({
    customers: 'name text',
    orders: `name text, status text, total ${kind === 'sqlite' ? 'text' : 'numeric(12, 2)'}, items integer,
      customer_id integer references customers, placed_at timestamptz, due_on date, deleted_at timestamptz`,
  })
  const insert = (table, ...rows) => db.insertInto(table).values(rows).execute()
  await insert('customers', { name: 'Ada' }, { name: '<b>Bo</b>' }, { name: 'SECRET Cy' })
  const columns = ['name', 'status', 'total', 'items', 'customer_id', 'placed_at', 'deleted_at']
  const rows = [
    ['A', 'draft', '0.10', 1, 1, '2025-01-15T10:00:00Z', null],
    ['B', 'draft', '0.20', 2, 2, '2025-03-31T21:59:59Z', null],
    ['C', 'shipped', '1200.50', 3, 1, '2025-03-31T22:00:00Z', null],
    ['D', 'shipped', '50.00', null, 3, '2025-04-01T10:00:00Z', null],
    ['SECRET', 'draft', '9000.00', 3, null, null, null],
    ['Trashed', 'draft', '7.00', 1, 1, '2025-01-15T10:00:00Z', '2025-02-01T00:00:00Z'],
  ]
  await insert(
    'orders',
    ...rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]]))),
  )

  const Customer = defineModel('customers', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(db, 'customers'),
  })
  const Order = defineModel('orders', {
    schema: z.object({
      name: z.string(),
      status: z.enum(['shipped', 'draft']),
      total: z.string().meta({ format: 'decimal', currency: 'EUR' }),
      items: z.int().nullish(),
      customer_id: z.int().nullish(),
      placed_at: z.date().nullish(),
    }),
    store: kyselyStore(db, 'orders'),
    searchable: ['name', 'status', 'total', 'customer_id', 'customer.name', 'placed_at', 'due_on'],
    belongsTo: { customer: () => Customer },
    softDelete: 'deleted_at',
    ...model,
  })
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources, root, action, post }) => {
        root('home#index')
        resources('customers')
        resources('orders', () => {
          action('restore')
          post('bulk', { on: 'collection' })
        })
      }),
      models: [Customer, Order],
      controllers: {
        'customers::crud': resourceController(Customer, customers),
        'orders::crud': resourceController(Order, { bulkActions: ['destroy'], ...orders }),
      },
      views: { 'home/index': home },
      ...options,
    },
    setUp,
  )
  return { app, Order, Customer, insert }
}
