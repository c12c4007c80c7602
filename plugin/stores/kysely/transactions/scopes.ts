import { AsyncLocalStorage } from 'node:async_hooks'
import type { DatabaseConnection, DialectAdapter, QueryExecutor } from 'kysely'
import { QueryOutsideTransaction } from '../../errors.js'
import { rethrowWithStatus, watchTime } from '../../time-limits.js'
import type { OpenTransaction } from './open-transaction.js'

// Which connection and transaction the running code is inside of. A database is known by its adapter, which all that
// `withSchema` and `withPlugin` make of one Kysely instance share.

/** Has a connection to itself, and perhaps a transaction on it. */
export interface Holder {
  transaction?: OpenTransaction
}

interface Scope {
  readonly adapter: DialectAdapter
  readonly holder: Holder
  readonly outer: Scope | undefined
  /** Code that was started inside can outlive it, such as a timer. */
  isOpen: boolean
  /** The number of queries in progress inside it. */
  running: number
}

const scopes = new AsyncLocalStorage<Scope>()

/** The holder of each connection that `joinTransactions` has handed out. */
export const holders = new WeakMap<DatabaseConnection, Holder>()

/** Innermost first. */
function openScopes(adapter: DialectAdapter): Scope[] {
  const open: Scope[] = []
  for (let scope = scopes.getStore(); scope; scope = scope.outer)
    if (scope.isOpen && scope.adapter === adapter) open.push(scope)
  return open
}

/** The transactions and savepoints around the running code, innermost first. */
export function openTransactions(adapter: DialectAdapter): OpenTransaction[] {
  return openScopes(adapter).flatMap(({ holder }) => holder.transaction ?? [])
}

export async function inScope<T>(
  adapter: DialectAdapter,
  holder: Holder,
  work: () => Promise<T>,
): Promise<T> {
  let outer = scopes.getStore()
  // Otherwise a job that schedules itself from inside a scope would keep all its earlier ones alive.
  while (outer && !outer.isOpen) outer = outer.outer
  const scope: Scope = { adapter, holder, outer, isOpen: true, running: 0 }
  try {
    return await scopes.run(scope, work)
  } finally {
    scope.isOpen = false
  }
}

type ProvideConnection = <T>(consumer: (connection: DatabaseConnection) => Promise<T>) => Promise<T>

/** How long, in milliseconds, a query may wait for the connection that the code around it holds. */
const deadlockTimeout = 2000

/**
 * With only one connection, a query that asks for it while the code around it holds it would wait for ever. It is not
 * refused at once, because that code may not await it, and then soon lets go.
 */
function failingOnDeadlock(around: Scope, provide: ProvideConnection): ProvideConnection {
  return (consumer) =>
    new Promise((resolve, reject) => {
      let hasFailed = false
      const timer = setTimeout(() => {
        if (!around.isOpen) return
        // A query of the transaction itself may only be waiting for another one.
        if (around.running > 0) return void timer.refresh()
        hasFailed = true
        reject(new QueryOutsideTransaction())
      }, deadlockTimeout)
      provide(async (connection) => {
        clearTimeout(timer)
        if (hasFailed) return undefined as never
        around.running++
        return consumer(connection).finally(() => around.running--)
      })
        .finally(() => clearTimeout(timer))
        .then(resolve, reject)
    })
}

/** A request gives up waiting for a connection. One that comes after that goes straight back. */
function withinWaitTime(provide: ProvideConnection): ProvideConnection {
  return (consumer) =>
    new Promise((resolve, reject) => {
      let hasFailed = false
      const stop = watchTime('waitTime', (error) => {
        hasFailed = true
        reject(error)
      })
      provide(async (connection) => {
        stop()
        return hasFailed ? (undefined as never) : consumer(connection)
      })
        .finally(stop)
        .then(resolve, reject)
    })
}

const watched = new WeakMap<DialectAdapter, { readonly hasOneConnection: boolean }>()
const hookedPrototypes = new WeakSet<object>()

/**
 * Has whatever takes a connection of this database run in a scope: a query, `db.transaction()` or `db.connection()`.
 * Kysely offers no hook around those, so this wraps the one method that they all call. Other databases pass through it
 * untouched. `prototype` is that of the app's executors, since an app in CommonJS has its own copy of the class.
 */
export function watchConnections(
  prototype: QueryExecutor,
  adapter: DialectAdapter,
  hasOneConnection: boolean,
): void {
  watched.set(adapter, { hasOneConnection })
  if (hookedPrototypes.has(prototype)) return
  hookedPrototypes.add(prototype)
  const original = prototype.provideConnection
  prototype.provideConnection = function (this: QueryExecutor, consumer, ...options: []) {
    const provide: ProvideConnection = (each) =>
      original.call(this, each, ...options) as ReturnType<typeof each>
    const { adapter } = this
    const database = watched.get(adapter)
    if (!database) return provide(consumer)
    const around = openScopes(adapter).at(-1)
    const patient = around && database.hasOneConnection ? failingOnDeadlock(around, provide) : provide
    return (around ? patient : withinWaitTime(provide))((connection) =>
      inScope(adapter, holders.get(connection) ?? {}, () => consumer(connection)),
    ).catch(rethrowWithStatus)
  }
}

/** What holds a database's only connection around the running code. Undefined for a database with a pool. */
export function onlyConnectionsHolder(adapter: DialectAdapter): Holder | undefined {
  return watched.get(adapter)?.hasOneConnection ? openScopes(adapter)[0]?.holder : undefined
}
