import { sql } from 'kysely'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { openForm } from '../../support/page-form.js'

/** A table `things` with a `name` and further columns, behind a resource controller. */
export async function thingsApp(
  database,
  t,
  columns,
  shape,
  { model = {}, controller = {}, options = {} } = {},
) {
  const { db, kind, queries } = database
  await database.createTables({ things: `name text, ${columns}` })
  const schema = '~standard' in shape ? shape : z.object({ name: z.string().min(1), ...shape })
  const Thing = defineModel('things', { schema, store: kyselyStore(db, 'things'), ...model })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('things')),
    models: [Thing],
    controllers: { 'things::crud': resourceController(Thing, controller) },
    ...options,
  })
  const run = async (statement: string) =>
    (await sql.raw(statement).execute(db)).rows as Record<string, unknown>[]
  return {
    app,
    Thing,
    run,
    /** Adds a row named `old`, from SQL literals. */
    async insert(values: Record<string, string>) {
      const all = { name: "'old'", ...values }
      const [row] = await run(
        `insert into things (${Object.keys(all)}) values (${Object.values(all)}) returning id`,
      )
      return row.id
    },
    /** Columns as the database itself writes them, with their types where it has them for each value. */
    async raw(names: string[], id: unknown = 1) {
      const exact = (name) => (kind === 'sqlite' ? `typeof(${name}) || ':' || hex(${name})` : `${name}::text`)
      const [row] = await run(
        `select ${names.map((name) => `${exact(name)} as ${name}`)} from things where id = ${id}`,
      )
      return row
    },
    edit: (id: unknown = 1) => openForm(app, `/things/${id}/edit`),
    updates: () => queries.filter((query) => /^update /.test(query)),
  }
}
