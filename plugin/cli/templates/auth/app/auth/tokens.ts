import { createHash, randomBytes } from 'node:crypto'
import { currentTransaction, kyselyStore } from 'magic-resource/kysely'
import { db } from '../../db/database.js'
import { PersonalToken } from '../models/personal_token.js'
import { User } from '../models/user.js'
import { hashPassword } from './passwords.js'

type Purpose = 'session' | 'reset' | 'invitation'

declare module '../../db/database.js' {
  interface Tables {
    user_tokens: { digest: string; purpose: Purpose; user_id: number; expires_at: string }
  }
}

/** In seconds. */
export const lifetimes = { session: 14 * 24 * 3600, reset: 3600, invitation: 7 * 24 * 3600 }

function randomToken() {
  return randomBytes(32).toString('base64url')
}

// The tables hold only digests, so a copy of them signs nobody in.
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
  const token = randomToken()
  const expires_at = new Date(Date.now() + lifetimes[purpose] * 1000).toISOString()
  await deletion().where('expires_at', '<', new Date().toISOString()).execute()
  await currentTransaction(db)
    .insertInto('user_tokens')
    .values({ digest: digestOf(token), purpose, user_id: user.id, expires_at })
    .execute()
  return token
}

function activeUser(id: number) {
  return User.findBy({ id, disabled_at: null })
}

export async function holderOf(purposes: Purpose | Purpose[], token = '') {
  const row = await tokens()
    .select('user_id')
    .where('digest', '=', digestOf(token))
    .where('purpose', 'in', [purposes].flat())
    .where('expires_at', '>', new Date().toISOString())
    .executeTakeFirst()
  return row && activeUser(row.user_id)
}

/** Its prefix lets the log and a scanner for secrets recognise it. */
export function newApiToken() {
  const token = `pat_${randomToken()}`
  return { token, token_digest: digestOf(token) }
}

// A store writes a timestamp as each database takes it, and runs no hook of the model.
const apiTokens = kyselyStore(db, 'personal_tokens')

export async function holderOfApiToken(token: string) {
  const found = await PersonalToken.findBy({ token_digest: digestOf(token) })
  const now = new Date()
  if (!found || (found.valid_until && found.valid_until < now.toISOString().slice(0, 10))) return undefined
  // Once a minute is enough, and spares a busy script a write for each request.
  if (now.getTime() - (found.last_used_at?.getTime() ?? 0) > 60_000)
    await apiTokens.update([{ fields: ['id'], predicate: 'eq', value: found.id }], { last_used_at: now })
  return activeUser(found.user_id)
}

/** Ends the user's sessions, links and API tokens. */
export async function revokeAllTokens({ id }: Pick<User, 'id'>) {
  await deletion().where('user_id', '=', id).execute()
  await currentTransaction(db).deleteFrom('personal_tokens').where('user_id', '=', id).execute()
}

/** Says whether the token was still there. Of two requests with one token, that is so for only one. */
export async function revokeToken(token = '') {
  const { numDeletedRows } = await deletion().where('digest', '=', digestOf(token)).executeTakeFirstOrThrow()
  return numDeletedRows > 0
}

/** Uses up the token that allows it, and revokes all the user's others. False where it was used already. */
export async function changePassword(user: User, password: string, token: string | undefined) {
  const password_hash = await hashPassword(password)
  return User.transaction(async () => {
    // The user is locked before the tokens, as when disabling, so that the two cannot deadlock.
    await User.find(user.id, { lock: true })
    if (!(await revokeToken(token))) return false
    await currentTransaction(db)
      .updateTable('users')
      .set({ password_hash })
      .where('id', '=', user.id)
      .execute()
    await revokeAllTokens(user)
    return true
  })
}
