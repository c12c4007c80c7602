import { defineModel, type RecordOf } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'
import { hashPassword } from './password.js'

export const User = defineModel('users', {
  schema: z.object({
    name: z.string().trim().min(1).max(80),
    email: z.email({ pattern: z.regexes.html5Email }).max(200).toLowerCase(),
    phone: z.string().trim().max(40).nullish(),
    role: z.enum(['owner', 'agent']).default('owner'),
    password: z.string().min(8).max(200).optional(),
  }),
  store: kyselyStore(db, 'users'),
  searchable: ['name', 'email', 'role'],
  order: 'name',
  beforeSave: async ({ password, ...values }) =>
    password ? { ...values, password_hash: await hashPassword(password) } : values,
})

export type User = RecordOf<typeof User>
