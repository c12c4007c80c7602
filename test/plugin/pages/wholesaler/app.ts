import helmet from '@fastify/helmet'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../../support/app.js'
import { openSqlite } from '../../../support/databases.js'

/** Customers in cities, and orders with lines, under helmet's default policy. `steps` are further controller options by resource. */
export async function wholesaler(
  t,
  {
    database = openSqlite(t),
    steps = {},
    setUp = {},
    draw = (_calls) => {},
    ...options
    // biome-ignore lint/suspicious/noExplicitAny: any option of the plugin
  }: Record<string, any> = {},
) {
  const { db, createTables } = database
  await createTables({
    cities: 'name text, country text',
    customers: 'name text, email text, phone text, country text, city_id integer, notes text',
    products: 'name text, kind text',
    orders: 'number text, customer_id integer',
    lines: 'order_id integer, kind text, product_id integer, quantity integer, price integer, gift boolean',
  })
  const name = z.string().min(1)
  const country = z.enum(['de', 'fr', 'us'])
  const kind = z.enum(['tea', 'coffee'])
  const City = defineModel('cities', {
    schema: z.object({ name, country }),
    store: kyselyStore(db, 'cities'),
  })
  const Product = defineModel('products', {
    schema: z.object({ name, kind }),
    store: kyselyStore(db, 'products'),
    searchable: ['name'],
  })
  const Customer = defineModel('customers', {
    schema: z.object({
      name,
      email: z.string().nullish(),
      phone: z.string().nullish(),
      country: country.nullish(),
      city_id: z.int().nullish(),
      notes: z.string().nullish(),
    }),
    store: kyselyStore(db, 'customers'),
    searchable: ['name', 'email', 'country', 'city_id'],
    belongsTo: { city: () => City },
  })
  const line = z.object({
    kind,
    product_id: z.int(),
    quantity: z.int().min(1),
    price: z.int().nullish(),
    gift: z.boolean().default(false),
  })
  const Line = defineModel('lines', {
    schema: line,
    store: kyselyStore(db, 'lines'),
    readOnly: ['price'],
    belongsTo: { product: () => Product },
  })
  const Order = defineModel('orders', {
    schema: z.object({ number: name, customer_id: z.int(), lines: z.array(line) }),
    store: kyselyStore(db, 'orders'),
    belongsTo: { customer: () => Customer },
    hasMany: { lines: () => Line },
  })

  for (const [city, land] of Object.entries({ Berlin: 'de', Bonn: 'de', Paris: 'fr', Lyon: 'fr' }))
    await City.create({ name: city, country: land })
  for (const [product, sort] of Object.entries({ Assam: 'tea', Sencha: 'tea', 'Mocha Nord': 'coffee' }))
    await Product.create({ name: product, kind: sort })
  await Customer.create({ name: 'Café Nord', email: 'mail@nord.example', country: 'de', city_id: 1 })
  await Customer.create({ name: 'Salon du Nord', country: 'fr', city_id: 3 })
  const lines = [
    { kind: 'tea', product_id: 1, quantity: 12 },
    { kind: 'coffee', product_id: 3, quantity: 4, gift: true },
  ]
  await Order.create({ number: 'A-1', customer_id: 1, lines })

  const models = [City, Customer, Product, Order]
  const app = await buildApp(
    t,
    {
      root: import.meta.dirname,
      routes: defineRoutes((calls) => {
        draw(calls)
        calls.root('orders#index')
        for (const model of models) calls.resources(model.name)
        calls.resource('session', { only: ['destroy'] })
      }),
      models: [...models, Line],
      controllers: {
        'sessions::crud': { destroy: ({ r }) => r.redirectTo('orders#index') },
        ...Object.fromEntries(
          models.map((model) => [
            `${model.name}::crud`,
            resourceController(model as typeof City, steps[model.name]),
          ]),
        ),
      },
      brand: { name: 'Northwind', logo: 'logo.svg', color: '#0f766e' },
      navigation: [
        'sessions#destroy',
        { to: 'orders#index', icon: 'shopping-cart', group: 'Sales' },
        { to: 'products#index', icon: 'package', group: 'Catalog' },
        { to: 'customers#index', icon: 'users', group: 'Sales' },
        { to: 'cities#index', icon: 'map-pin', group: 'Catalog' },
      ],
      ...options,
    },
    {
      ...setUp,
      async before(fastify) {
        await fastify.register(helmet)
        await setUp.before?.(fastify)
      },
    },
  )
  return Object.assign(app, { City, Customer, Product, Order })
}

export const dependentSteps = {
  customers: { collections: () => ({ city_id: { where: ({ country }) => ({ country }) } }) },
  orders: { collections: () => ({ product_id: { where: ({ kind }) => ({ kind }) } }) },
}

/** More cities than a select lists. */
export async function addCities({ City }) {
  for (let n = 0; n < 300; n++) await City.create({ name: `Town ${n}`, country: 'us' })
}
