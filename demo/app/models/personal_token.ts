import { defineModel, type RecordOf } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'

/** An API token, with which a script acts as its user. The schema leaves the digest out, so nothing shows it. */
export const PersonalToken = defineModel('personal_tokens', {
  schema: z.object({ name: z.string().trim().min(1).max(80) }),
  store: kyselyStore(db, 'personal_tokens'),
  order: 'name',
})

export type PersonalToken = RecordOf<typeof PersonalToken>
