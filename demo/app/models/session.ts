import { createHash, randomBytes } from 'node:crypto'
import { z } from 'zod'
import { db } from '../../db/database.js'
import { verifyPassword } from './password.js'
import { User } from './user.js'

export const credentialsSchema = z.object({
  email: z.email({ pattern: z.regexes.html5Email }).toLowerCase(),
  password: z.string().min(1),
})

export const passwordChangeSchema = z.object({
  current_password: z.string().min(1),
  password: z.string().min(8).max(200),
})

const lifetime = 14 * 86_400_000

/** The table holds only digests, so a copy of it signs nobody in. */
function digestOf(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}

/** One browser's sign-in. */
export class Session {
  readonly token: string = randomBytes(24).toString('base64url')
  readonly expires: Date = new Date(Date.now() + lifetime)

  /** Undefined unless the password is right. */
  static async start(email: string, password: string): Promise<Session | undefined> {
    const user = await User.findBy({ email })
    if (!(await verifyPassword(password, user?.password_hash)) || !user) return undefined

    const session = new Session()
    const row = {
      token: digestOf(session.token),
      user_id: user.id,
      expires_at: session.expires.toISOString(),
    }
    await db.deleteFrom('sessions').where('expires_at', '<', new Date().toISOString()).execute()
    await db.insertInto('sessions').values(row).execute()
    return session
  }

  static async userOf(token: string): Promise<User | undefined> {
    const row = await db
      .selectFrom('sessions')
      .select('user_id')
      .where('token', '=', digestOf(token))
      .where('expires_at', '>', new Date().toISOString())
      .executeTakeFirst()
    return row && User.find(row.user_id)
  }

  static async end(token: string): Promise<void> {
    await db.deleteFrom('sessions').where('token', '=', digestOf(token)).execute()
  }

  static async endOthers(user: User, token: string): Promise<void> {
    await db
      .deleteFrom('sessions')
      .where('user_id', '=', user.id)
      .where('token', '!=', digestOf(token))
      .execute()
  }
}
