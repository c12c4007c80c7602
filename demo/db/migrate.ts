import { Migrator } from 'kysely'
import { db } from './database.js'
import * as createTables from './migrations/001_create_tables.js'
import * as createPostings from './migrations/002_create_postings.js'
import * as digestSessionTokens from './migrations/003_digest_session_tokens.js'
import * as attachPhotos from './migrations/004_attach_photos.js'
import * as addHistoryAndTrash from './migrations/005_add_history_and_trash.js'
import * as addAdministratorsAndTokens from './migrations/006_add_administrators_and_tokens.js'

/** A migration that has been released never changes. Add another, and `tables.ts` follows. */
const migrations = {
  '001_create_tables': createTables,
  '002_create_postings': createPostings,
  '003_digest_session_tokens': digestSessionTokens,
  '004_attach_photos': attachPhotos,
  '005_add_history_and_trash': addHistoryAndTrash,
  '006_add_administrators_and_tokens': addAdministratorsAndTokens,
}

export async function migrate(): Promise<void> {
  const provider = { getMigrations: async () => migrations }
  const { error } = await new Migrator({ db, provider }).migrateToLatest()
  if (error) throw error
}
