import { type Kysely, sql } from 'kysely'
import { isPostgres } from '../database.js'
import { disk } from '../disk.js'

interface Tables {
  photos: { id: string; type: string; content: ArrayBuffer }
  properties: { photo_id: string | null; photo: string | null }
}

/** Copies each photo to the disk. Its row and the old reference stay, and each step may be repeated after a crash. */
export async function up(db: Kysely<Tables>): Promise<void> {
  const { rows } = await (isPostgres
    ? sql<{ name: string }>`select attname as name from pg_attribute where attrelid = 'properties'::regclass`
    : sql<{ name: string }>`select name from pragma_table_info('properties')`
  ).execute(db)
  const has = (column: string): boolean => rows.some(({ name }) => name === column)
  const properties = db.schema.alterTable('properties')
  if (!has('photo_id')) await properties.renameColumn('photo', 'photo_id').execute()
  if (!has('photo_id') || !has('photo')) await properties.addColumn('photo', 'text').execute()

  const shown = db.selectFrom('photos').where('id', 'in', db.selectFrom('properties').select('photo_id'))
  for (const { id, type } of await shown.select(['id', 'type']).execute()) {
    const { content } = await db
      .selectFrom('photos')
      .select('content')
      .where('id', '=', id)
      .executeTakeFirstOrThrow()
    const bytes = new Uint8Array(content)
    await disk.put(`files/${id}`, bytes)
    const photo = JSON.stringify({ id, name: type.replace('image/', 'photo.'), type, size: bytes.length })
    await db.updateTable('properties').set({ photo }).where('photo_id', '=', id).execute()
  }
}
