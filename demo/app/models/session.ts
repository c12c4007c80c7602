import { z } from 'zod'
import { db } from '../../db/database.js'
import { verifyPassword } from './password.js'
import { digestOf, holderId, type IssuedToken, issueToken } from './tokens.js'
import { User } from './user.js'

export const credentialsSchema = z.object({
  email: z.email({ pattern: z.regexes.html5Email }).toLowerCase(),
  password: z.string().min(1),
})

export const newPasswordSchema = z.object({ password: z.string().min(8).max(200) })

export const passwordChangeSchema = z.object({
  current_password: z.string().min(1),
  ...newPasswordSchema.shape,
})

/** One browser's sign-in. */
export const Session = {
  /** Undefined unless the password is right. */
  async start(email: string, password: string): Promise<IssuedToken | undefined> {
    const user = await User.findBy({ email, disabled_at: null })
    if (!(await verifyPassword(password, user?.password_hash)) || !user) return undefined
    return issueToken('sessions', user.id)
  },

  async userOf(token: string): Promise<User | undefined> {
    return User.find(await holderId('sessions', token), { where: { disabled_at: null } })
  },

  async end(token: string): Promise<void> {
    await db.deleteFrom('sessions').where('token', '=', digestOf(token)).execute()
  },

  async endOthers(user: User, token: string): Promise<void> {
    await db
      .deleteFrom('sessions')
      .where('user_id', '=', user.id)
      .where('token', '!=', digestOf(token))
      .execute()
  },
}
