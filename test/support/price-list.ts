import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from './app.js'

const locales = {
  de: {
    products: {
      label_sku: 'Artikelnummer',
      label_name: 'Bezeichnung',
      label_price: 'Preis',
      label_stock: 'Bestand',
      label_active: 'Aktiv',
      label_available_on: 'Lieferbar ab',
      label_checked_at: 'Geprüft',
      label_category: 'Warengruppe',
      label_tags: 'Merkmale',
      choice_status_draft: 'Entwurf',
      choice_status_for_sale: 'Im Verkauf',
    },
  },
}

/** Products that are imported by their `sku`. `model`, `fields` and `controller` add to the products' own. */
export async function priceList(
  { db, kind, createTables },
  t,
  { model = {}, fields = {}, controller = {}, setUp = {}, ...options } = {},
) {
  await createTables({
    categories: 'name text, deleted_at timestamp',
    tags: 'name text',
    products: `sku text unique, name text, price numeric(20, 3), stock integer, active boolean, status text,
      available_on date, checked_at ${kind === 'sqlite' ? 'timestamp' : 'timestamptz'}, extra text, tenant_id integer,
      deleted_at timestamp, category_id integer references categories`,
    taggings: 'product_id integer references products, tag_id integer references tags',
  })
  const insert = (table, ...rows) => db.insertInto(table).values(rows).execute()
  await insert('categories', { name: 'Tea' }, { name: 'Cheese' })
  await insert('tags', { name: 'Organic' }, { name: 'Salt, coarse' })

  const define = (name, shape, more = {}) =>
    defineModel(name, { schema: z.object(shape), store: kyselyStore(db, name), ...more })
  const Category = define('categories', { name: z.string() }, { softDelete: 'deleted_at' })
  const Tag = define('tags', { name: z.string() })
  const Product = define(
    'products',
    {
      sku: z.string().min(1),
      name: z.string().min(1),
      price: z.string().meta({ format: 'decimal' }).nullable(),
      stock: z.int().min(0).default(0),
      active: z.boolean().default(true),
      status: z.enum(['draft', 'for_sale']).default('draft'),
      available_on: z.iso.date().nullable(),
      checked_at: z.date().nullable(),
      category_id: z.int().nullable(),
      tag_ids: z.array(z.int()).default([]),
      ...fields,
    },
    {
      belongsTo: { category: () => Category },
      hasMany: { taggings: () => Tagging, tags: { model: () => Tag, through: 'taggings' } },
      ...model,
    },
  )
  const Tagging = define('taggings', {}, { belongsTo: { product: () => Product, tag: () => Tag } })
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources, action }) => {
        const products = () => resources('products', () => action('import', { on: 'collection' }))
        products()
        resources('categories', products)
      }),
      models: [Category, Tag, Product, Tagging],
      controllers: {
        'categories::crud': resourceController(Category),
        'products::crud': resourceController(Product, { import: { by: 'sku' }, csv: true, ...controller }),
      },
      locales,
      defaultLocale: 'en',
      locale: (request) => request.headers['x-language'] ?? 'en',
      timeZone: (request) => request.headers['x-zone'] ?? 'UTC',
      ...options,
    },
    setUp,
  )

  async function post(file, values = {}, headers = {}, url = '/products/import') {
    const form = new FormData()
    if (file !== undefined) form.set('file', new File([file], 'list.txt'))
    for (const [name, value] of Object.entries(values)) form.set(name, String(value))
    const encoded = new Response(form)
    const type = encoded.headers.get('content-type')
    const payload = Buffer.from(await encoded.arrayBuffer())
    return app.inject({ method: 'POST', url, payload, headers: { 'content-type': type, ...headers } })
  }

  /** As a script sends it. It gives the answer with its `status`. */
  async function send(file, values = {}, headers = {}, url = undefined) {
    const answer = await post(file, values, { accept: 'application/json', ...headers }, url)
    return { status: answer.statusCode, ...answer.json() }
  }

  return {
    app,
    Product,
    Category,
    insert,
    post,
    send,
    write: (file, values = {}, ...rest) => send(file, { confirm: true, ...values }, ...rest),
    /** One value of each product, or a list of several, in the order of their ids. */
    async stored(...names) {
      const read = (record, name) =>
        name === 'price' && record.price !== null ? Number(record.price) : record[name]
      const records = await Product.all({ order: 'id' })
      return records.map((record) =>
        names.length > 1 ? names.map((name) => read(record, name)) : read(record, names[0]),
      )
    },
  }
}
