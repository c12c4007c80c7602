import { interruptible } from '../../time-limits.js'

type Callback = (error: unknown, result?: unknown, fields?: unknown) => void

/** The parts of a `mysql2` connection and pool that are used here. */
interface Connection {
  readonly threadId: number
  query(...values: unknown[]): unknown
}
interface Pool {
  readonly config: object
  query(options: object, callback: Callback): void
  end(callback: Callback): void
}

const killTimeout = 2000

/** Slow queries may hold every connection of the pool, so this opens another pool with the same settings. */
async function kill(pool: Pool, { threadId }: Connection): Promise<void> {
  const spare = new (pool.constructor as new (options: object) => Pool)({ config: pool.config })
  // Where it fails, the query runs to its end.
  await new Promise((resolve) =>
    spare.query({ sql: `kill query ${threadId}`, timeout: killTimeout }, resolve),
  )
  spare.end(() => {})
}

/** Has a `mysql2` connection stop a request's query when the request runs out of time. */
export function watchMysqlConnection(pool: object, connected: object): void {
  const connection = connected as Connection
  const query = connection.query.bind(connection)
  connection.query = (...values) => {
    const [statement, parameters, callback] = values
    // Kysely passes these three, except for a stream.
    if (typeof statement !== 'string' || typeof callback !== 'function') return query(...values)
    let command: unknown
    const run = (): Promise<unknown[]> =>
      new Promise((resolve, reject) => {
        const settle: Callback = (error, ...results) => (error ? reject(error) : resolve(results))
        command = query(statement, parameters, settle)
      })
    interruptible(statement, run, () => kill(pool as Pool, connection)).then(
      (results) => callback(null, ...results),
      (error) => callback(error),
    )
    return command
  }
}
