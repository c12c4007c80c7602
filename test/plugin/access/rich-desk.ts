import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import { caslAbility, defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'

const tables = {
  users: 'name text, email text, tenant_id integer',
  tickets: 'subject text, status text, tenant_id integer, assignee_id integer, customer_id integer',
  comments:
    'body text, kind text, ticket_id integer references tickets (id) on delete set null, author_id integer',
  notes: 'body text, memo text, ticket_id integer, tenant_id integer, customer_id integer',
  tags: 'name text, tenant_id integer',
  note_tags: 'note_id integer, tag_id integer',
}

function modelsOn(db, settings) {
  const [text, id] = [z.string().nullish(), z.int().nullish()]
  const customer = z.object({ name: text }).nullish()
  const note = { body: text, memo: text, tag_ids: z.array(z.int()).default([]), customer }
  const model = (name, fields, options = {}) =>
    defineModel(name, {
      schema: z.object(fields),
      store: kyselyStore(db, name),
      ...options,
      ...settings[name],
    })
  const users = model(
    'users',
    { name: text, email: text },
    {
      searchable: ['tickets_count'],
      hasMany: {
        tickets: { model: () => tickets, foreignKey: 'assignee_id' },
        comments: { model: () => comments, foreignKey: 'author_id' },
      },
    },
  )
  const tickets = model(
    'tickets',
    { subject: text, status: text, assignee_id: id, customer, notes: z.array(z.object(note)).default([]) },
    {
      belongsTo: { assignee: () => users, customer: () => users },
      hasMany: { comments: () => comments, notes: () => notes },
    },
  )
  const comments = model('comments', { body: text, ticket_id: id }, { belongsTo: { ticket: () => tickets } })
  const notes = model('notes', note, {
    belongsTo: { ticket: () => tickets, customer: () => users },
    hasMany: { note_tags: () => note_tags, tags: { model: () => tags, through: 'note_tags' } },
  })
  const tags = model('tags', { name: text })
  const note_tags = model('note_tags', {}, { belongsTo: { note: () => notes, tag: () => tags } })
  return { users, tickets, comments, notes, tags, note_tags }
}

/** Two tenants, each with row 1 or 2 of every table. A request is the first one's unless `x-tenant` says otherwise. */
export async function richDesk(
  { db, createTables },
  t,
  {
    models: settings = {},
    controllers = {},
    rules = (_can, _cannot, _own) => {},
    routes = (_calls) => {},
  } = {},
) {
  await createTables(tables)
  const insert = (table, ...rows) => db.insertInto(table).values(rows).execute()
  for (const [n, word] of [
    [1, 'Our'],
    [2, 'SECRET'],
  ]) {
    await insert('users', { name: `${word} user`, email: `user${n}@example.com`, tenant_id: n })
    await insert('tickets', { subject: `${word} ticket`, tenant_id: n, assignee_id: n, customer_id: n })
    await insert('comments', { body: `${word} comment`, ticket_id: n, author_id: n })
    await insert('notes', { body: `${word} note`, ticket_id: n, tenant_id: n, customer_id: n })
    await insert('tags', { name: `${word} tag`, tenant_id: n })
    await insert('note_tags', { note_id: n, tag_id: n })
  }
  const models = modelsOn(db, settings)
  const served = ['users', 'tickets', 'comments', 'notes']
  const app = await buildApp(t, {
    authorize({ headers }) {
      const own = { tenant_id: Number(headers['x-tenant'] ?? 1) }
      const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
      can('manage', ['users', 'tickets', 'tags', 'notes'], own)
      can('manage', ['comments', 'note_tags'])
      cannot('manage', 'comments', { kind: 'internal' })
      rules(can, cannot, own)
      return caslAbility(build())
    },
    routes: defineRoutes((calls) => {
      calls.resources('users')
      calls.resources('notes')
      calls.resources('tickets', { shallow: true }, () => calls.resources('comments'))
      routes(calls)
    }),
    models: Object.values(models),
    controllers: Object.fromEntries(
      served.map((name) => [`${name}::crud`, resourceController(models[name], controllers[name])]),
    ),
    views: { 'comments/admin/index': () => 'All comments' },
  })
  return {
    app,
    insert,
    page: async (url) => (await app.inject(url)).body,
    send: (method, url, payload = undefined, tenant = 1) =>
      app.inject({ method, url, payload, headers: { accept: 'application/json', 'x-tenant': `${tenant}` } }),
    rows: (table) => db.selectFrom(table).selectAll().orderBy('id').execute(),
  }
}
