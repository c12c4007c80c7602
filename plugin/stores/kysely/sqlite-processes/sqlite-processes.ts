import { randomUUID } from 'node:crypto'
import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely'
import { interruptible, Lender } from '../../time-limits.js'
import { doubleQuoted } from '../sql/names.js'
import { ConnectionProcess } from './connection-process.js'
import type { Command } from './messages.js'

interface SqliteProcessesOptions {
  /** The path of the database, or `:memory:`. A function is called at the first query. */
  readonly file: string | (() => string)
  /** SQL that each connection runs first, such as pragmas. */
  readonly setup?: string
  /** How many selects can run at once, beside the one connection that writes. By default 4. */
  readonly readers?: number
}

/** To the compiler, what an app in CommonJS imports is another type. */
type BothDialects = Dialect & import('kysely', { with: { 'resolution-mode': 'require' }}).Dialect

interface Processes {
  readonly all: readonly ConnectionProcess[]
  readonly writer: Lender<ConnectionProcess>
  readonly readers: Lender<ConnectionProcess>
}

/** A database in memory is seen by one connection only, and would be lost with its process. */
const isInMemory = (file: string): boolean => file === ':memory:' || file === ''

async function openProcesses({ file, setup = '', readers = 4 }: SqliteProcessesOptions): Promise<Processes> {
  const path = typeof file === 'function' ? file() : file
  const first = new ConnectionProcess(path, setup)
  await first.start()
  const others = Array.from(
    { length: isInMemory(path) ? 0 : readers },
    () => new ConnectionProcess(path, setup),
  )
  const writer = new Lender([first])
  return { all: [...others, first], writer, readers: others.length > 0 ? new Lender(others) : writer }
}

async function borrow(lender: Lender<ConnectionProcess>): Promise<ConnectionProcess> {
  const process = await lender.borrow()
  try {
    await process.start()
    return process
  } catch (error) {
    lender.giveBack(process)
    throw error
  }
}

function ask<R>(process: ConnectionProcess, statement: string, command: Command): Promise<QueryResult<R>> {
  return interruptible(
    statement,
    () => process.ask(command) as Promise<QueryResult<R>>,
    (reason) => isInMemory(process.file) || process.kill(reason),
  )
}

/**
 * Kysely takes a connection before it says what for. So a select borrows any reader, and the first other statement takes
 * the writer, which then serves all that follows.
 */
class Connection implements DatabaseConnection {
  #writer?: ConnectionProcess

  constructor(readonly processes: Processes) {}

  async #processFor({ sql, query }: CompiledQuery): Promise<[ConnectionProcess, giveBack: () => void]> {
    const { readers, writer } = this.processes
    if (this.#writer || !(query.kind === 'SelectQueryNode' || /^\s*select\b/i.test(sql))) {
      this.#writer ??= await borrow(writer)
      return [this.#writer, () => {}]
    }
    const reader = await borrow(readers)
    return [reader, () => readers.giveBack(reader)]
  }

  async executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    const { sql, parameters } = query
    const [process, giveBack] = await this.#processFor(query)
    return ask<R>(process, sql, { kind: 'run', sql, parameters }).finally(giveBack)
  }

  async *streamQuery<R>(query: CompiledQuery, size = 100): AsyncIterableIterator<QueryResult<R>> {
    const { sql, parameters } = query
    const [process, giveBack] = await this.#processFor(query)
    const id = randomUUID()
    try {
      await ask(process, sql, { kind: 'stream', id, sql, parameters })
      for (let isFull = true; isFull; ) {
        const batch = await ask<R>(process, sql, { kind: 'next', id, size })
        isFull = batch.rows.length === size
        yield batch
      }
    } finally {
      await process.ask({ kind: 'end', id }).catch(() => {})
      giveBack()
    }
  }

  release(): void {
    if (this.#writer) this.processes.writer.giveBack(this.#writer)
    this.#writer = undefined
  }
}

function createDriver(options: SqliteProcessesOptions): Driver {
  let processes: Processes
  const send = (command: string) => async (connection: DatabaseConnection, name?: unknown) => {
    const savepoint = typeof name === 'string' ? ` ${doubleQuoted(name)}` : ''
    await connection.executeQuery(CompiledQuery.raw(command + savepoint))
  }
  return {
    async init() {
      processes = await openProcesses(options)
    },
    acquireConnection: async () => new Connection(processes),
    releaseConnection: async (connection) => (connection as Connection).release(),
    beginTransaction: send('begin'),
    commitTransaction: send('commit'),
    rollbackTransaction: send('rollback'),
    savepoint: send('savepoint'),
    rollbackToSavepoint: send('rollback to'),
    releaseSavepoint: send('release'),
    // The writer goes last, and folds the write-ahead log into the file.
    async destroy() {
      for (const process of processes.all) await process.close()
    },
  }
}

/**
 * A Kysely dialect that runs SQLite (`libsql`) in child processes, so that a slow query or a lock stops no other request.
 * They are not threads, because nothing can stop a thread in the middle of a query.
 *
 * @example
 * const dialect = joinTransactions(sqliteProcesses({ file: 'app.sqlite', setup: 'pragma journal_mode = wal' }))
 */
export function sqliteProcesses(options: SqliteProcessesOptions): BothDialects {
  const dialect: Dialect = {
    createDriver: () => createDriver(options),
    // Kysely 0.29 would otherwise send one query at a time.
    createAdapter: () =>
      Object.defineProperty(new SqliteAdapter(), 'supportsMultipleConnections', {
        value: true,
        configurable: true,
      }),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  }
  return dialect as BothDialects
}
