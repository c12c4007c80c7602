import { connect } from 'node:net'
import { interruptible } from '../../time-limits.js'

/** The part of a `pg` client that is used here. */
interface Client {
  readonly host: string
  readonly port: number
  readonly processID: number
  readonly secretKey: number
  query(...values: unknown[]): Promise<unknown>
}

const cancelRequestCode = 80_877_102
const cancelTimeout = 2000

/** Sends the protocol's CancelRequest. Unlike `pg_cancel_backend`, it needs no connection of the pool, and passes PgBouncer. */
function cancel({ host, port, processID, secretKey }: Client): Promise<void> {
  const message = Buffer.alloc(16)
  for (const [index, value] of [message.length, cancelRequestCode, processID, secretKey].entries())
    message.writeInt32BE(value, index * 4)
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host)
  socket.setTimeout(cancelTimeout, () => socket.destroy()).write(message)
  // Where it fails, the query runs to its end.
  socket.on('error', () => {})
  return new Promise((resolve) => socket.resume().on('close', () => resolve()))
}

/** Has a `pg` client stop a request's query when the request runs out of time. */
export function watchPostgresClient(connected: object): void {
  const client = connected as Client
  const query = client.query.bind(client)
  client.query = (...values) => {
    const [statement] = values
    // A cursor or a callback gives no promise.
    if (typeof statement !== 'string' || typeof values.at(-1) === 'function') return query(...values)
    return interruptible(
      statement,
      () => query(...values),
      () => cancel(client),
    )
  }
}
