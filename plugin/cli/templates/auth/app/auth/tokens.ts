import { createHash, randomBytes } from 'node:crypto'
import { currentTransaction } from 'magic-resource/kysely'
import { db } from '../../db/database.js'
import { User } from '../models/user.js'
import { hashPassword } from './passwords.js'

type Purpose = 'session' | 'reset'

declare module '../../db/database.js' {
  interface Tables {
    user_tokens: { digest: string; purpose: Purpose; user_id: number; expires_at: string }
  }
}

/** In seconds. */
export const lifetimes = { session: 14 * 24 * 3600, reset: 3600 }

// The table holds only digests, so a copy of it signs nobody in.
function digestOf(token: string) {
  return createHash('sha256').update(token).digest('hex')
}

function tokens() {
  return currentTransaction(db).selectFrom('user_tokens')
}

function deletion() {
  return currentTransaction(db).deleteFrom('user_tokens')
}

export async function issueToken(purpose: Purpose, user: User) {
  const token = randomBytes(32).toString('base64url')
  const expires_at = new Date(Date.now() + lifetimes[purpose] * 1000).toISOString()
  await deletion().where('expires_at', '<', new Date().toISOString()).execute()
  await currentTransaction(db)
    .insertInto('user_tokens')
    .values({ digest: digestOf(token), purpose, user_id: user.id, expires_at })
    .execute()
  return token
}

export async function holderOf(purpose: Purpose, token = '') {
  const row = await tokens()
    .select('user_id')
    .where('digest', '=', digestOf(token))
    .where('purpose', '=', purpose)
    .where('expires_at', '>', new Date().toISOString())
    .executeTakeFirst()
  return row && User.find(row.user_id)
}

/** Says whether the token was still there. Of two requests with one token, that is so for only one. */
export async function revokeToken(token = '') {
  const { numDeletedRows } = await deletion().where('digest', '=', digestOf(token)).executeTakeFirstOrThrow()
  return numDeletedRows > 0
}

/** Uses up the token that allows it, and ends all the user's sessions and reset links. False where it was used already. */
export async function changePassword(user: User, password: string, token: string | undefined) {
  const password_hash = await hashPassword(password)
  return User.transaction(async () => {
    if (!(await revokeToken(token))) return false
    await currentTransaction(db)
      .updateTable('users')
      .set({ password_hash })
      .where('id', '=', user.id)
      .execute()
    await deletion().where('user_id', '=', user.id).execute()
    return true
  })
}
