import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { buildApp } from '../../support/app.js'
import { openSqlite } from '../../support/databases.js'

/** An app in English and German with the one resource `items`, in a table with these columns. */
export async function itemsApp(
  t,
  columns,
  model,
  { database = openSqlite(t), controller = { csv: true }, setup = undefined, ...options } = {},
) {
  await database.createTables({ items: columns })
  const Item = defineModel('items', { store: kyselyStore(database.db, 'items'), ...model })
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources }) => resources('items')),
      models: [Item],
      controllers: { 'items::crud': resourceController(Item, controller) },
      locales: { en: { items: {} }, de: { items: {} } },
      ...options,
    },
    setup,
  )
  const get = async (url, language = 'en') =>
    (await app.inject({ url, headers: { 'accept-language': language } })).body
  return { app, Item, get }
}
