import { AsyncLocalStorage } from 'node:async_hooks'
import { type DatabaseConnection, type Kysely, sql } from 'kysely'
import { dialectOf, withPlugins } from './connection.js'
import type { Database } from './sql/dialect.js'

type Listener = (isCommitted: boolean) => Promise<void>

interface Turns {
  /** Those who wait for its end. Nobody learns of that of a transaction which the app has opened. */
  readonly listeners?: Listener[]
  /** Settles when the savepoints begun so far have ended. */
  savepoints?: Promise<unknown>
}

/** A transaction or savepoint that the running code is inside of. */
interface OpenTransaction extends Turns {
  /** The instance that began it. */
  readonly db: Database
  readonly transaction: Database
  readonly connection: object
  readonly outer: OpenTransaction | undefined
  /** Code that was started inside can outlive it, such as a timer. */
  open: boolean
}

type Turnstile = Pick<OpenTransaction, 'db' | 'transaction' | 'connection'>

/** By connection, for the transactions that the app has opened itself. */
const appTurns = new WeakMap<object, Turns>()
const scopes = new AsyncLocalStorage<OpenTransaction>()
let openScopes = 0

function findScope(test: (scope: OpenTransaction) => boolean): OpenTransaction | undefined {
  let scope = scopes.getStore()
  while (scope && !(scope.open && test(scope))) scope = scope.outer
  return scope
}

/** All that `withSchema` and `withPlugin` make of one instance share its adapter. */
function scopeOf(db: Database): OpenTransaction | undefined {
  if (db.isTransaction) return undefined
  return findScope(
    (scope) => !scope.db.isTransaction && scope.db.getExecutor().adapter === db.getExecutor().adapter,
  )
}

function connectionOf(transaction: Database): Promise<DatabaseConnection> {
  return transaction.getExecutor().provideConnection(async (connection) => connection)
}

/**
 * The transaction that a model or store has opened around the running code, with the schema and plugins of `db`,
 * or else `db`. Run your own queries on it inside `Model.transaction`.
 */
export function currentTransaction<DB>(db: Kysely<DB>): Kysely<DB> {
  const own = db as unknown as Database
  const scope = scopeOf(own)
  if (!scope) return db
  const { transaction } = scope
  const result = scope.db === own ? transaction : withPlugins(transaction, own.getExecutor().plugins)
  return result as unknown as Kysely<DB>
}

async function inScope<T>(
  { db, transaction, connection }: Turnstile,
  listeners: Listener[],
  work: () => Promise<T>,
): Promise<T> {
  const outer = scopes.getStore()
  const scope: OpenTransaction = {
    db,
    transaction,
    connection,
    outer,
    open: true,
    listeners,
    savepoints: undefined,
  }
  openScopes++
  try {
    return await scopes.run(scope, work)
  } finally {
    if (scope.savepoints) await scope.savepoints
    scope.open = false
    // Before Node 24, an enabled storage slows down every promise of the process.
    if (--openScopes === 0) scopes.disable()
  }
}

async function tell(listeners: readonly Listener[], isCommitted: boolean): Promise<void> {
  for (const listener of listeners) await listener(isCommitted)
}

async function inSavepoint<T>(outer: Turns, place: Turnstile, work: () => Promise<T>): Promise<T> {
  const run = (command: string): Promise<unknown> =>
    sql`${sql.raw(command)} magic_resource`.execute(place.transaction)
  const listeners: Listener[] = []
  await run('savepoint')
  try {
    const result = await inScope(place, listeners, work)
    await run('release savepoint')
    outer.listeners?.push(...listeners)
    return result
  } catch (error) {
    // This fails where the error has ended the whole transaction, which then cannot commit.
    await run('rollback to savepoint')
      .then(() => run('release savepoint'))
      .catch(() => {})
    await tell(listeners, false)
    throw error
  }
}

/** Savepoints form a stack, so those of one transaction take turns. */
function inTurn<T>(turns: Turns, place: Turnstile, work: () => Promise<T>): Promise<T> {
  const result = Promise.resolve(turns.savepoints).then(() => inSavepoint(turns, place, work))
  turns.savepoints = result.catch(() => {})
  return result
}

async function inAppTransaction<T>(transaction: Database, work: () => Promise<T>): Promise<T> {
  const connection = await connectionOf(transaction)
  const scope = findScope((scope) => scope.connection === connection)
  if (scope) return inTurn(scope, scope, work)
  const turns = appTurns.get(connection) ?? {}
  appTurns.set(connection, turns)
  return inTurn(turns, { db: transaction, transaction, connection }, work)
}

export function inTransaction<T>(db: Database, work: () => Promise<T>): Promise<T> {
  if (db.isTransaction) return inAppTransaction(db, work)
  const scope = scopeOf(db)
  if (scope) return inTurn(scope, scope, work)
  return inNewTransaction(db, work)
}

async function inNewTransaction<T>(db: Database, work: () => Promise<T>): Promise<T> {
  const listeners: Listener[] = []
  let isCommitting = false
  const result = await db
    .transaction()
    .execute(async (transaction) => {
      const connection = await connectionOf(transaction)
      await dialectOf(db).prepareToWrite?.(connection)
      const outcome = await inScope({ db, transaction, connection }, listeners, work)
      isCommitting = true
      return outcome
    })
    .catch(async (error: Error) => {
      // A commit whose answer is lost may have worked.
      if (!isCommitting || dialectOf(db).refusalOf(error)) await tell(listeners, false)
      throw error
    })
  if (listeners.length > 0) await tell(listeners, true)
  return result
}

export function afterTransaction(db: Database, listener: Listener): void {
  const scope = db.isTransaction ? findScope((each) => each.db === db) : scopeOf(db)
  scope?.listeners?.push(listener)
}
