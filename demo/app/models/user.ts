import { defineModel, type RecordOf, refuse } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'
import { hashPassword } from './password.js'
import { revokeTokens } from './tokens.js'

export const User = defineModel('users', {
  schema: z.object({
    name: z.string().trim().min(1).max(80),
    email: z.email({ pattern: z.regexes.html5Email }).max(200).toLowerCase(),
    phone: z.string().trim().max(40).nullish(),
    role: z.enum(['owner', 'agent']).default('owner'),
    admin: z.boolean().default(false),
    disabled_at: z.date().nullish(),
    password: z.string().min(8).max(200).optional(),
  }),
  store: kyselyStore(db, 'users'),
  searchable: ['name', 'email', 'role'],
  readOnly: ['disabled_at'],
  order: 'name',
  beforeSave: async ({ password, ...values }) =>
    password ? { ...values, password_hash: await hashPassword(password) } : values,
  async afterWrite({ before, after, changes }): Promise<void> {
    if (!before) return
    if (before.admin && !before.disabled_at && (!after?.admin || after.disabled_at))
      await requireAnAdministrator()
    if (changes.disabled_at) await revokeTokens(before.id)
    else if (changes.password_hash) await revokeTokens(before.id, ['invitations', 'personal_tokens'])
    else if (changes.email) await revokeTokens(before.id, ['invitations'])
  },
})

export type User = RecordOf<typeof User>

async function requireAnAdministrator(): Promise<void> {
  // Two administrators may demote each other at once. All wait for the same row, so the second counts after the first.
  await User.findBy({}, { order: 'id', lock: true })
  if ((await User.count({ admin: true, disabled_at: null })) === 0)
    throw refuse('The last administrator must stay one.')
}
