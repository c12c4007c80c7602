import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { openSqlite } from '../../support/databases.js'

const titles = ['Loft by the river', 'Garden cottage', 'Town house with a view of the old harbour', 'Studio']

/** An app without a view of its own, whose 30 homes have a field of every kind. */
export async function homesApp(t, options = {}) {
  const { db, createTables } = openSqlite(t)
  await createTables({
    agents: 'name text, email text, password text',
    homes: `title text, kind text, price real, agent_id integer references agents, available_on date, furnished integer,
      built_year integer, listed_at text, opens text, features text, description text, photo blob, lock_version integer`,
    rooms: 'name text, area real, home_id integer references homes on delete cascade',
    viewings: 'starts_at text, home_id integer references homes',
  })
  const room = z.object({ name: z.string().min(1), area: z.number().optional() })
  const Agent = defineModel('agents', {
    schema: z.object({ name: z.string().min(1), email: z.email(), password: z.string().min(8) }),
    store: kyselyStore(db, 'agents'),
  })
  const Room = defineModel('rooms', { schema: room, store: kyselyStore(db, 'rooms') })
  const Home = defineModel('homes', {
    schema: z.object({
      title: z.string().min(3),
      kind: z.enum(['flat', 'house', 'holiday_home']),
      price: z.number().positive(),
      agent_id: z.int().optional(),
      available_on: z.iso.date().optional(),
      furnished: z.boolean(),
      built_year: z.int().optional(),
      listed_at: z.date().optional(),
      opens: z.iso.time().optional(),
      features: z.array(z.enum(['balcony', 'garden', 'lift'])),
      description: z.string().optional(),
      photo: z.file().optional(),
      rooms: z.array(room),
    }),
    store: kyselyStore(db, 'homes'),
    searchable: ['title', 'kind', 'price', 'agent_id'],
    belongsTo: { agent: () => Agent },
    hasMany: { rooms: () => Room },
    beforeSave: async ({ photo, ...values }) => ({ ...values, photo: await photo?.arrayBuffer() }),
  })
  const Viewing = defineModel('viewings', {
    schema: z.object({ starts_at: z.date() }),
    store: kyselyStore(db, 'viewings'),
    belongsTo: { home: () => Home },
  })

  await Agent.create({ name: 'Ada Okafor', email: 'ada@example.com', password: 'top secret' })
  await Home.create({
    title: 'Farmhouse at the lake',
    kind: 'holiday_home',
    price: 1250000.5,
    agent_id: 1,
    available_on: '2025-03-09',
    furnished: true,
    built_year: 1984,
    listed_at: new Date('2025-01-31T23:30Z'),
    opens: '14:30',
    features: ['balcony', 'garden'],
    description: 'Quiet, bright and newly roofed.\nTen minutes from the station.',
    photo: new File(['bytes'], 'front.png'),
    rooms: [{ name: 'Kitchen', area: 18.5 }, { name: 'Hall' }],
  })
  for (let n = 1; n < 30; n++) {
    const title = n === 5 ? 'Unbroken'.repeat(12) : titles[n % titles.length]
    await Home.create({
      title,
      kind: n % 2 ? 'flat' : 'house',
      price: n * 31500,
      agent_id: n % 3 ? 1 : undefined,
      furnished: false,
      features: [],
    })
  }
  await Viewing.create({ starts_at: new Date('2025-04-01T10:00Z') }, { set: { home_id: 1 } })

  const models = [Agent, Home, Viewing]
  return buildApp(t, {
    routes: defineRoutes(({ resources }) => {
      resources('homes', () => resources('viewings'))
      resources('agents')
    }),
    models,
    controllers: Object.fromEntries(
      models.map((model) => [`${model.name}::crud`, resourceController(model as typeof Agent)]),
    ),
    navigation: ['homes#index', 'agents#index'],
    ...options,
  })
}
