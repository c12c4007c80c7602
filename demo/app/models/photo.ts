import { randomUUID } from 'node:crypto'
import { currentTransaction } from 'magic-resource/kysely'
import { db } from '../../db/database.js'

/** An uploaded picture. It lives in the database, where every process can reach it. */
export class Photo {
  constructor(
    readonly type: string,
    readonly content: Buffer,
  ) {}

  static async find(id: string): Promise<Photo | undefined> {
    if (!/^[\da-f-]{36}$/.test(id)) return undefined
    const row = await db
      .selectFrom('photos')
      .select(['type', 'content'])
      .where('id', '=', id)
      .executeTakeFirst()
    return row && new Photo(row.type, Buffer.from(row.content))
  }

  /** Gives its id, which nobody can guess. */
  static async store(file: File): Promise<string> {
    const id = randomUUID()
    const content = Buffer.from(await file.arrayBuffer())
    const created_at = new Date().toISOString()
    await currentTransaction(db)
      .insertInto('photos')
      .values({ id, type: file.type, content, created_at })
      .execute()
    return id
  }

  /** Deletes those that no property shows. A new one is spared, as its property may be about to be saved. */
  static async prune(): Promise<void> {
    await db
      .deleteFrom('photos')
      .where('created_at', '<', new Date(Date.now() - 600_000).toISOString())
      .where('id', 'not in', db.selectFrom('properties').select('photo').where('photo', 'is not', null))
      .execute()
  }
}
