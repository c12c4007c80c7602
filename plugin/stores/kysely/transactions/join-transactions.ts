import {
  CompiledQuery,
  type DatabaseConnection,
  DefaultQueryExecutor,
  type Dialect,
  type DialectAdapter,
  type Driver,
  type QueryResult,
  type TransactionSettings,
} from 'kysely'
import { tell } from '../../after-transaction.js'
import { NestedIsolationLevel } from '../../errors.js'
import { dialectFor } from '../connection.js'
import type { Dialect as StoreDialect } from '../sql/dialect.js'
import {
  hasAbortedTransaction,
  Mutex,
  OpenTransaction,
  type Outcome,
  type Savepoint,
} from './open-transaction.js'
import { type Holder, holders, onlyConnectionsHolder, openTransactions, watchConnections } from './scopes.js'

/** One use of a connection, from Kysely's acquiring it to its release. */
interface Lease extends Holder {
  /** What Kysely is given. */
  readonly connection: DatabaseConnection
  begin(settings: TransactionSettings): Promise<void>
  commit(): Promise<void>
  rollBack(): Promise<void>
  release(): Promise<void>
}

type Queries = Pick<DatabaseConnection, 'executeQuery' | 'streamQuery'>
type QueryArguments = Parameters<DatabaseConnection['executeQuery']>

/**
 * A driver finds all that it knows of its connection on the result. Kysely adds its logging by replacing the two
 * methods, which leaves the real connection alone.
 */
function withQueries(real: DatabaseConnection, queries: Queries): DatabaseConnection {
  return new Proxy(queries, {
    get(own, key) {
      if (Object.hasOwn(own, key)) return Reflect.get(own, key)
      const value = Reflect.get(real, key)
      return typeof value === 'function' ? value.bind(real) : value
    },
  })
}

/** A connection from the pool. */
class PoolLease implements Lease {
  readonly connection: DatabaseConnection
  transaction?: OpenTransaction
  readonly #queries = new Mutex()
  readonly #borrowers = new Mutex()
  readonly #outcomes = new Map<OpenTransaction, Outcome>()
  #begun?: OpenTransaction
  /** The error with which the database has rolled back by itself. A later query would run outside any transaction. */
  #abort?: unknown

  constructor(
    readonly driver: Driver,
    readonly dialect: StoreDialect | undefined,
    readonly real: DatabaseConnection,
    readonly giveBack: () => Promise<void>,
  ) {
    this.connection = withQueries(real, {
      executeQuery: (...query) => this.execute(...query),
      streamQuery: (...query) => real.streamQuery(...query),
    })
  }

  execute<R>(...query: QueryArguments): Promise<QueryResult<R>> {
    return this.#queries.run(async () => {
      if (this.#abort) throw this.#abort
      return this.real.executeQuery<R>(...query).catch((error) => {
        if (this.#begun && (hasAbortedTransaction(error) || this.dialect?.endsTransaction?.(error)))
          this.#abort = error
        throw error
      })
    })
  }

  /** Whether it has no transaction, as in `db.connection()`, and so in a migration on SQLite. */
  get canLend(): boolean {
    return this.#begun === undefined
  }

  async lend(): Promise<PoolLease> {
    const unlock = await this.#borrowers.lock()
    return new PoolLease(this.driver, this.dialect, this.real, async () => unlock())
  }

  async begin(settings: TransactionSettings): Promise<void> {
    const { connection } = this
    const isolationLevel = settings.isolationLevel ?? this.dialect?.isolationLevel
    await this.driver.beginTransaction(connection, { ...settings, isolationLevel })
    const execute = (command: string): Promise<unknown> => connection.executeQuery(CompiledQuery.raw(command))
    this.transaction = this.#begun = new OpenTransaction({ connection, execute })
    this.#outcomes.set(this.#begun, 'rolled back')
  }

  async #close(): Promise<void> {
    this.transaction = undefined
    await this.#begun?.idle()
  }

  async commit(): Promise<void> {
    const begun = this.#begun as OpenTransaction
    await this.#close()
    if (this.#abort) throw this.#abort
    try {
      await this.driver.commitTransaction(this.connection)
    } catch (commitError) {
      this.#outcomes.set(begun, { commitError })
      throw commitError
    }
    this.#outcomes.set(begun, 'committed')
    this.#begun = undefined
  }

  async rollBack(): Promise<void> {
    await this.#close()
    const hasEnded = hasAbortedTransaction(this.#abort)
    this.#begun = this.#abort = undefined
    if (!hasEnded) await this.driver.rollbackTransaction(this.connection)
  }

  async release(): Promise<void> {
    await this.#close()
    await this.#borrowers.run(this.giveBack)
    for (const [{ listeners }, outcome] of this.#outcomes) await tell(listeners, outcome)
  }
}

const reading = /^\s*(?:select|with)\b/i

/** A share in the connection of an open transaction. A transaction on it is a savepoint. */
class JoinedLease implements Lease {
  readonly connection: DatabaseConnection
  transaction?: OpenTransaction
  readonly #finish: () => void
  #savepoint?: Savepoint

  constructor(
    readonly joined: OpenTransaction,
    adapter: DialectAdapter,
  ) {
    const owner = holders.get(joined.access.connection) as PoolLease
    this.transaction = joined
    this.#finish = joined.use()
    // A write waits for a savepoint that other code has open, whose rollback would undo it too.
    const executeQuery = <R>(...query: QueryArguments): Promise<QueryResult<R>> => {
      if (this.#savepoint || reading.test(query[0].sql)) return owner.execute(...query)
      const inside = openTransactions(adapter).filter((each) => each.isInside(joined))
      const [innermost = joined] = inside.sort((a, b) => b.depth - a.depth)
      return innermost.turns.run(() => owner.execute(...query))
    }
    this.connection = withQueries(owner.real, {
      executeQuery,
      // A cursor would block the one connection for the queries in the loop that reads it.
      async *streamQuery<R>(query: CompiledQuery) {
        yield await executeQuery<R>(query)
      },
    })
  }

  async begin({ isolationLevel }: TransactionSettings): Promise<void> {
    if (isolationLevel) throw new NestedIsolationLevel(isolationLevel)
    this.transaction = this.#savepoint = await this.joined.savepoint()
  }

  async commit(): Promise<void> {
    this.transaction = this.joined
    await this.#savepoint?.release()
    this.#savepoint = undefined
  }

  async rollBack(): Promise<void> {
    this.transaction = this.joined
    await this.#savepoint?.rollBack()
    this.#savepoint = undefined
  }

  // Kysely sends no rollback for a transaction that the database has aborted.
  async release(): Promise<void> {
    await this.rollBack()
    this.transaction = undefined
    this.#finish()
  }
}

function joiningDriver(driver: Driver, adapter: DialectAdapter, onlyConnection: Mutex | undefined): Driver {
  const leaseOf = (connection: DatabaseConnection): Lease => holders.get(connection) as Lease

  async function fromPool(...options: Parameters<Driver['acquireConnection']>): Promise<Lease> {
    const holder = onlyConnectionsHolder(adapter)
    if (holder instanceof PoolLease && holder.canLend) return holder.lend()
    const unlock = await onlyConnection?.lock()
    try {
      const real = await driver.acquireConnection(...options)
      return new PoolLease(driver, dialectFor(adapter), real, () =>
        driver.releaseConnection(real).finally(unlock),
      )
    } catch (error) {
      unlock?.()
      throw error
    }
  }

  return {
    init: driver.init.bind(driver),
    destroy: driver.destroy.bind(driver),
    savepoint: driver.savepoint?.bind(driver),
    rollbackToSavepoint: driver.rollbackToSavepoint?.bind(driver),
    releaseSavepoint: driver.releaseSavepoint?.bind(driver),
    async acquireConnection(...options) {
      const [open] = openTransactions(adapter)
      const lease = open ? new JoinedLease(open, adapter) : await fromPool(...options)
      holders.set(lease.connection, lease)
      return lease.connection
    },
    beginTransaction: (connection, settings) => leaseOf(connection).begin(settings),
    commitTransaction: (connection) => leaseOf(connection).commit(),
    rollbackTransaction: (connection) => leaseOf(connection).rollBack(),
    releaseConnection: (connection) => leaseOf(connection).release(),
  }
}

/** To the compiler, what an app in CommonJS imports is another type. */
type AnyDialect = Dialect | import('kysely', { with: { 'resolution-mode': 'require' }}).Dialect

/**
 * Wraps a Kysely dialect, so that every query runs in the transaction that is open around the running code, such as
 * that of a model's save. There, `db.transaction()` makes a savepoint.
 *
 * @example
 * const db = new Kysely({ dialect: joinTransactions(new SqliteDialect({ database })) })
 */
export function joinTransactions<Given extends AnyDialect>(given: Given): Pick<Given, keyof Dialect> {
  const dialect = given as Dialect
  const adapter = dialect.createAdapter()
  // Kysely 0.29 queues for a single connection before it asks the driver, so the queue moves into the driver.
  const isQueued = Reflect.get(adapter, 'supportsMultipleConnections') === false
  if (isQueued) Object.defineProperty(adapter, 'supportsMultipleConnections', { value: true })
  const onlyConnection = isQueued ? new Mutex() : undefined
  watchConnections(DefaultQueryExecutor.prototype, adapter, isQueued)
  const joining: Dialect = {
    createAdapter: () => adapter,
    createDriver: () => joiningDriver(dialect.createDriver(), adapter, onlyConnection),
    createIntrospector: (db) => dialect.createIntrospector(db),
    createQueryCompiler: () => dialect.createQueryCompiler(),
  }
  return joining as Given
}
