import type { Generated } from 'kysely'
import { defineModel, type RecordOf } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'

declare module '../../db/database.js' {
  interface Tables {
    personal_tokens: {
      id: Generated<number>
      name: string
      token_digest: string
      user_id: number
      valid_until: string | null
      last_used_at: string | null
      created_at: string
    }
  }
}

/** An API token, with which a script acts as its user. The schema leaves the digest out, so nothing shows it. */
export const PersonalToken = defineModel('personal_tokens', {
  schema: z.object({
    name: z.string().trim().min(1).max(80),
    valid_until: z.iso.date().optional(),
    last_used_at: z.date().optional(),
  }),
  store: kyselyStore(db, 'personal_tokens'),
  readOnly: ['last_used_at'],
  order: 'name',
})

export type PersonalToken = RecordOf<typeof PersonalToken>
