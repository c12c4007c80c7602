import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import { caslAbility, defineController, defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'

export const tables = {
  users: 'name text, email text, tenant_id integer',
  tickets: 'subject text, status text, tenant_id integer, assignee_id integer',
  comments: 'body text, ticket_id integer, author_id integer',
  notes: 'body text, ticket_id integer, tenant_id integer',
  files: 'name text, ticket_id integer',
  tags: 'name text, tenant_id integer',
  taggings: 'ticket_id integer, tag_id integer',
}

export function rules(define) {
  const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
  define(can, cannot)
  return caslAbility(build())
}

const own = { tenant_id: 1 }
export const byAbility = (can) => {
  can('manage', ['users', 'tickets', 'tags', 'notes'], own)
  can('manage', ['comments', 'files'])
}

/** Row 1 of each table is the first tenant's, which makes every request. Row 2 is the other's, and says SECRET. */
export async function helpDesk(
  { db, createTables },
  t,
  { scoped = false, overrides = {}, controllers = {}, ...options } = {},
) {
  await createTables(tables)
  for (const [id, text] of [
    [1, 'Ours'],
    [2, 'SECRET'],
  ]) {
    for (const [table, columns] of Object.entries(tables)) {
      const row = columns
        .split(', ')
        .map((column) => column.split(' '))
        .map(([name, type]) => [name, type === 'text' ? `${text} ${name}` : id])
      await db.insertInto(table).values(Object.fromEntries(row)).execute()
    }
  }
  const model = (name, fields, more = {}) =>
    defineModel(name, { schema: z.object(fields), store: kyselyStore(db, name), ...more })
  const [text, id] = [z.string().nullish(), z.int().nullish()]
  const ticket = () => Ticket
  const User = model('users', { name: text, email: text }, { searchable: ['name', 'email'] })
  const Ticket = model(
    'tickets',
    {
      subject: text,
      status: text,
      assignee_id: id,
      tag_ids: z.array(z.int()).default([]),
      notes: z.array(z.object({ body: text })).default([]),
    },
    {
      searchable: ['subject', 'assignee_id', 'assignee.email', 'tags.name', 'tags_count'],
      belongsTo: { assignee: () => User },
      hasMany: {
        comments: () => Comment,
        notes: () => Note,
        taggings: () => Tagging,
        tags: { model: () => Tag, through: 'taggings' },
      },
    },
  )
  const Comment = model(
    'comments',
    { body: text, ticket_id: id, author_id: id },
    { belongsTo: { ticket, author: () => User } },
  )
  const Note = model('notes', { body: text }, { belongsTo: { ticket } })
  const File = model('files', { name: text }, { belongsTo: { ticket } })
  const Tag = model('tags', { name: text })
  const Tagging = model('taggings', {}, { belongsTo: { ticket, tag: () => Tag } })
  const models = { User, Ticket, Comment, Note, File, Tag, Tagging }
  const served = (each, isOwned = true) => [
    `${each.name}::crud`,
    resourceController(each, { ...(scoped && isOwned && { scope: () => own }), ...overrides[each.name] }),
  ]
  const app = await buildApp(t, {
    authorize: scoped ? undefined : () => rules(byAbility),
    routes: defineRoutes(({ resources, get }) => {
      for (const name of ['users', 'tags', 'notes']) resources(name)
      resources('tickets', { shallow: true }, () => {
        resources('comments')
        resources('files', { only: 'show' })
      })
      get('report', { to: 'reports#index' })
    }),
    models: Object.values(models),
    controllers: {
      ...Object.fromEntries([
        ...[User, Ticket, Tag, Note].map((each) => served(each)),
        served(Comment, false),
      ]),
      'files::crud': defineController({ show: async ({ params }) => (await File.find(params.id)).name }),
      ...controllers,
    },
    views: { 'reports/index': () => <p>Report</p> },
    ...options,
  })
  return { app, ...models }
}
