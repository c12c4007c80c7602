import { defineModel, type RecordOf } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'

export const roomSchema = z.object({
  name: z.string().trim().min(1).max(60),
  area: z.number().positive().max(1000),
})

export const Room = defineModel('rooms', { schema: roomSchema, store: kyselyStore(db, 'rooms') })

export type Room = RecordOf<typeof Room>
