import { AsyncLocalStorage } from 'node:async_hooks'
import { type Kysely, sql } from 'kysely'
import type { Database } from './dialect.js'

/** A transaction or savepoint that the running code is inside of. */
interface Scope {
  readonly db: object
  readonly transaction: Database
  readonly outer: Scope | undefined
  /** Code that was started inside can outlive it, such as a timer. */
  open: boolean
  /** Settles when the savepoints begun so far have ended. */
  savepoints: Promise<unknown>
}

type Turns = Pick<Scope, 'transaction' | 'savepoints'>

const appTransactions = new WeakMap<Database, Turns>()
const scopes = new AsyncLocalStorage<Scope>()
let openScopes = 0

function scopeOf(db: object): Scope | undefined {
  let scope = scopes.getStore()
  while (scope && !(scope.open && scope.db === db)) scope = scope.outer
  return scope
}

/**
 * The transaction that a model or store has opened on `db` around the running code, or else `db`.
 * Run your own queries on it inside `Model.transaction`.
 */
export function currentTransaction<DB>(db: Kysely<DB>): Kysely<DB> {
  return (scopeOf(db)?.transaction as Kysely<DB> | undefined) ?? db
}

async function inScope<T>(db: Database, transaction: Database, work: () => Promise<T>): Promise<T> {
  const scope: Scope = {
    db,
    transaction,
    outer: scopes.getStore(),
    open: true,
    savepoints: Promise.resolve(),
  }
  openScopes++
  try {
    return await scopes.run(scope, work)
  } finally {
    await scope.savepoints
    scope.open = false
    // Before Node 24, an enabled storage slows down every promise of the process.
    if (--openScopes === 0) scopes.disable()
  }
}

async function inSavepoint<T>(db: Database, transaction: Database, work: () => Promise<T>): Promise<T> {
  await sql`savepoint magic_resource`.execute(transaction)
  try {
    return await inScope(db, transaction, work)
  } catch (error) {
    await sql`rollback to savepoint magic_resource`.execute(transaction)
    throw error
  } finally {
    await sql`release savepoint magic_resource`.execute(transaction)
  }
}

/** A `db` that is itself a transaction, which the app has opened. */
function appTransaction(db: Database): Turns | undefined {
  if (!db.isTransaction) return undefined
  const turns = appTransactions.get(db) ?? { transaction: db, savepoints: Promise.resolve() }
  appTransactions.set(db, turns)
  return turns
}

export function inTransaction<T>(db: Database, work: () => Promise<T>): Promise<T> {
  const turns = scopeOf(db) ?? appTransaction(db)
  if (!turns) return db.transaction().execute((transaction) => inScope(db, transaction, work))
  // Savepoints form a stack, so those of one transaction take turns.
  const result = turns.savepoints.then(() => inSavepoint(db, turns.transaction, work))
  turns.savepoints = result.catch(() => {})
  return result
}
