import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'

export const Office = defineModel('offices', {
  schema: z.object({
    name: z.string().trim().min(1).max(80),
    address: z.string().trim().min(1).max(120),
    phone: z.string().trim().min(1).max(40),
    opened_on: z.iso.date().nullish(),
    open_on_saturdays: z.boolean().default(false),
  }),
  store: kyselyStore(db, 'offices'),
  searchable: ['name', 'opened_on'],
  order: 'name',
})
