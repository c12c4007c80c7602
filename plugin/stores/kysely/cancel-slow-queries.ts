import { watchMysqlConnection } from './mysql/cancel-queries.js'
import { watchPostgresClient } from './postgres/cancel-queries.js'

/**
 * Has a pool of `pg` or `mysql2` cancel a request's query when it passes `limits.queryTime`, or when the client has left.
 *
 * @example
 * new PostgresDialect({ pool: cancelSlowQueries(new pg.Pool({ connectionString })) })
 */
export function cancelSlowQueries<Pool extends NodeJS.EventEmitter>(pool: Pool): Pool {
  // Each driver has its own name for the event of a new connection.
  pool.on('connect', watchPostgresClient)
  pool.on('connection', (connection: object) => watchMysqlConnection(pool, connection))
  return pool
}
