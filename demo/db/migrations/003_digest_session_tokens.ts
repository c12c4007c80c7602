import { createHash } from 'node:crypto'
import type { Kysely } from 'kysely'

/** Those who are signed in stay so. A digest is longer than any token, so this may be repeated after a crash. */
export async function up(db: Kysely<{ sessions: { token: string } }>): Promise<void> {
  for (const { token } of await db.selectFrom('sessions').select('token').execute()) {
    const digest = createHash('sha256').update(token).digest('hex')
    if (token.length < digest.length)
      await db.updateTable('sessions').set({ token: digest }).where('token', '=', token).execute()
  }
}
