import createError from '@fastify/error'

export const WriteRefused = createError<[reason: string, fields: string, options: { cause: unknown }]>(
  'FST_MAGIC_WRITE_REFUSED',
  'The database refused a write (%s) of %s.',
)

export const UnknownColumn = createError<[table: string, column: string, advice: string]>(
  'FST_MAGIC_UNKNOWN_COLUMN',
  'The table "%s" has no column "%s".%s',
)

export const UnknownTable = createError<[table: string]>(
  'FST_MAGIC_UNKNOWN_TABLE',
  'The database has no table "%s". Run the migration that creates it, or correct the name given to kyselyStore.',
)

export const ChangedTable = createError<[table: string, options: { cause: unknown }]>(
  'FST_MAGIC_CHANGED_TABLE',
  'The table "%s" has lost a column during this transaction or just before it. Try again.',
)

export const InvalidStoreOption = createError<[table: string, fault: string]>(
  'FST_MAGIC_INVALID_STORE_OPTION',
  'The store on "%s" cannot be made: %s',
)

export const UnstoredFile = createError<[field: string, table: string]>(
  'FST_MAGIC_UNSTORED_FILE',
  'The field "%s" holds an uploaded file, which the table "%s" cannot store. Replace it in the model\'s beforeSave with its bytes, or with the place where you put it.',
)

export const UnsupportedDatabase = createError<[]>(
  'FST_MAGIC_UNSUPPORTED_DATABASE',
  'kyselyStore needs a Kysely instance for SQLite, PostgreSQL, MySQL or MariaDB. For another database, implement Store.',
)

export const UnsortableColumn = createError<[table: string, column: string, type: string]>(
  'FST_MAGIC_UNSORTABLE_COLUMN',
  'The table "%s" cannot be sorted by "%s", because the type %s has no order. Sort by another column.',
  400,
)

export const QueryOutsideTransaction = createError<[]>(
  'FST_MAGIC_QUERY_OUTSIDE_TRANSACTION',
  "A query is waiting for the database's only connection, which the transaction around it holds. Make the db with new Kysely({ dialect: joinTransactions(dialect) }), or run the query on currentTransaction(db). Both are in magic-resource/kysely.",
)

export const NestedIsolationLevel = createError<[level: string]>(
  'FST_MAGIC_NESTED_ISOLATION_LEVEL',
  'A transaction inside another cannot have the isolation level "%s". Set it on the outermost db.transaction().',
)

export const DatabaseBusy = createError<[milliseconds: number]>(
  'FST_MAGIC_DATABASE_BUSY',
  'The database had no free connection for %d ms. Try again, or raise the option limits.waitTime.',
  503,
)

export const QueryTooSlow = createError<[milliseconds: number]>(
  'FST_MAGIC_QUERY_TOO_SLOW',
  'A query was stopped after %d ms. Look for a missing index with "magic-resource check --database", or raise the option limits.queryTime.',
  503,
)

export const ClientLeft = createError<[]>(
  'FST_MAGIC_CLIENT_LEFT',
  'The client has left, so the queries of its request were stopped.',
  503,
)

export const SqliteProcessEnded = createError<[cause: string]>(
  'FST_MAGIC_SQLITE_PROCESS_ENDED',
  'The process that runs SQLite has ended (%s). The next query starts another.',
)
