import type { Kysely } from 'kysely'
import { disk } from '../disk.js'

interface Tables {
  photos: { id: string; type: string; content: ArrayBuffer }
  properties: { photo: string | null }
}

/** Copies each photo to the disk before its property refers to it there, so this may be repeated. The table stays. */
export async function up(db: Kysely<Tables>): Promise<void> {
  const shown = db.selectFrom('photos').where('id', 'in', db.selectFrom('properties').select('photo'))
  for (const { id, type } of await shown.select(['id', 'type']).execute()) {
    const { content } = await db
      .selectFrom('photos')
      .select('content')
      .where('id', '=', id)
      .executeTakeFirstOrThrow()
    const bytes = new Uint8Array(content)
    await disk.put(`files/${id}`, bytes)
    const photo = JSON.stringify({ id, name: type.replace('image/', 'photo.'), type, size: bytes.length })
    await db.updateTable('properties').set({ photo }).where('photo', '=', id).execute()
  }
}
