import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'
import { User } from './user.js'

export const Office = defineModel('offices', {
  schema: z.object({
    name: z.string().trim().min(1).max(80),
    address: z.string().trim().min(1).max(120),
    phone: z.string().trim().min(1).max(40),
    opened_on: z.iso.date().nullish(),
    open_on_saturdays: z.boolean().default(false),
    agent_ids: z.array(z.int()).default([]),
  }),
  store: kyselyStore(db, 'offices'),
  searchable: ['name', 'opened_on', 'agents.name'],
  order: 'name',
  hasMany: { postings: () => Posting, agents: { model: () => User, through: 'postings' } },
})

/** An agent's place at an office. */
export const Posting = defineModel('postings', {
  schema: z.object({}),
  store: kyselyStore(db, 'postings'),
  primaryKey: ['office_id', 'user_id'],
  belongsTo: { office: () => Office, user: () => User },
})
