import { createHash, randomBytes } from 'node:crypto'
import { db } from '../../db/database.js'

export function randomToken(): string {
  return randomBytes(32).toString('base64url')
}

/** The tables hold only digests, so a copy of them signs nobody in. */
export function digestOf(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}

/** Those that a browser or a link holds, with how many days each lasts. */
const lifetimes = { sessions: 14, invitations: 7 }

type Table = keyof typeof lifetimes

export interface IssuedToken {
  readonly token: string
  readonly expires: Date
}

export async function issueToken(table: Table, user_id: number): Promise<IssuedToken> {
  const [token, expires] = [randomToken(), new Date(Date.now() + lifetimes[table] * 86_400_000)]
  await db.deleteFrom(table).where('expires_at', '<', new Date().toISOString()).execute()
  await db
    .insertInto(table)
    .values({ token: digestOf(token), user_id, expires_at: expires.toISOString() })
    .execute()
  return { token, expires }
}

export async function holderId(table: Table, token = ''): Promise<number | undefined> {
  const row = await db
    .selectFrom(table)
    .select('user_id')
    .where('token', '=', digestOf(token))
    .where('expires_at', '>', new Date().toISOString())
    .executeTakeFirst()
  return row?.user_id
}

export async function revokeTokens(
  userId: number,
  tables: readonly (Table | 'personal_tokens')[] = ['sessions', 'invitations', 'personal_tokens'],
): Promise<void> {
  for (const table of tables) await db.deleteFrom(table).where('user_id', '=', userId).execute()
}
