import { AsyncLocalStorage } from 'node:async_hooks'
import { ClientLeft, DatabaseBusy, QueryTooSlow } from './errors.js'

// How long a request may keep a database busy. Code outside a request, such as a migration or a job, has no limits.

export interface DatabaseLimits {
  /** Milliseconds that a request waits for a connection or a lock. */
  readonly waitTime: number
  /** Milliseconds that one query of a request may run. */
  readonly queryTime: number
  /** Transactions that requests have open at once. Below the pool's size, it leaves connections for reading. */
  readonly transactions: number
}

/** The limits of one request, and what it is waiting for. */
export class Allowance {
  /** Code that the request has started can outlive it, such as a timer. */
  isOver = false
  hasClientLeft = false
  readonly waits = new Set<(error: Error) => void>()

  constructor(readonly limits: DatabaseLimits) {}

  /** Ends what the request is waiting for, and refuses its further queries. */
  abandon(): void {
    this.hasClientLeft = true
    for (const giveUp of this.waits) giveUp(new ClientLeft())
  }
}

const allowances = new AsyncLocalStorage<Allowance | undefined>()

export function withAllowance<T>(allowance: Allowance | undefined, work: () => T): T {
  return allowances.run(allowance, work)
}

function currentAllowance(): Allowance | undefined {
  const allowance = allowances.getStore()
  return allowance?.isOver ? undefined : allowance
}

export function currentLimits(): DatabaseLimits | undefined {
  return currentAllowance()?.limits
}

const errors = { waitTime: DatabaseBusy, queryTime: QueryTooSlow }

/**
 * Calls `giveUp` once if the request's limit passes or its client leaves, before the returned function is called.
 * Throws where the client has left already.
 */
export function watchTime(limit: keyof typeof errors, giveUp: (error: Error) => void): () => void {
  const allowance = currentAllowance()
  if (!allowance) return () => {}
  if (allowance.hasClientLeft) throw new ClientLeft()
  const time = allowance.limits[limit]
  const timer = setTimeout(() => (allowance.isOver ? stop() : end(new errors[limit](time))), time)
  function stop(): void {
    clearTimeout(timer)
    allowance?.waits.delete(end)
  }
  function end(error: Error): void {
    stop()
    giveUp(error)
  }
  allowance.waits.add(end)
  return stop
}

/** These are never interrupted or refused, so that a transaction always ends, and a connection starts, in a known state. */
const controlStatement = /^(?:begin$|commit|rollback|release|savepoint|set\s)/i

/** Runs a statement. If the request runs out of time, `interrupt` must make it fail. */
export async function interruptible<T>(
  statement: string,
  run: () => Promise<T>,
  interrupt: (reason: Error) => unknown,
): Promise<T> {
  if (controlStatement.test(statement)) return run()
  let interruption: { readonly reason: Error; readonly done: unknown } | undefined
  const stop = watchTime('queryTime', (reason) => {
    interruption = { reason, done: interrupt(reason) }
  })
  try {
    return await run()
  } catch (error) {
    throw interruption?.reason ?? error
  } finally {
    stop()
    // An interruption that came late must not hit the connection's next statement.
    await interruption?.done
  }
}

/** A lock or a statement has timed out, or no connection is free: in the words of SQLite, PostgreSQL, `pg` and MySQL. */
const busyCodes = /^(?:SQLITE_BUSY|55P03|57014|53300|ER_LOCK_WAIT_TIMEOUT|ER_CON_COUNT_ERROR)/
const busyPool = 'timeout exceeded when trying to connect'

/** Rethrows a driver's error, with the status 503 where it says that the database is busy. */
export function rethrowWithStatus(error: unknown): never {
  const { code, message } = Object(error)
  if (busyCodes.test(code) || message === busyPool) Object.assign(error as Error, { statusCode: 503 })
  throw error
}

/** Lends some items, such as connections, in the order in which they were asked for. A request waits within its limit. */
export class Lender<Item> {
  readonly #free: Item[]
  readonly #waiting = new Set<(item: Item) => void>()

  constructor(items: readonly Item[]) {
    this.#free = [...items]
  }

  async borrow(): Promise<Item> {
    if (this.#free.length > 0) return this.#free.pop() as Item
    return new Promise((resolve, reject) => {
      const stop = watchTime('waitTime', (error) => {
        this.#waiting.delete(take)
        reject(error)
      })
      function take(item: Item): void {
        stop()
        resolve(item)
      }
      this.#waiting.add(take)
    })
  }

  giveBack(item: Item): void {
    const [next] = this.#waiting
    if (!next) return void this.#free.push(item)
    this.#waiting.delete(next)
    next(item)
  }
}
