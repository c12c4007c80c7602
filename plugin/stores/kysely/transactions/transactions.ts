import { type DatabaseConnection, type DialectAdapter, type Kysely, sql } from 'kysely'
import { tell } from '../../after-transaction.js'
import { currentLimits, Lender } from '../../time-limits.js'
import { dialectOf, withPlugins } from '../connection.js'
import type { Database } from '../sql/dialect.js'
import { type Access, hasAbortedTransaction, OpenTransaction, type Outcome } from './open-transaction.js'
import { holders, inScope, openTransactions, watchConnections } from './scopes.js'

/** The transactions that an app has opened without `joinTransactions`, by connection. Their end is never seen. */
const unobserved = new WeakMap<DatabaseConnection, OpenTransaction>()

/** Makes the transactions of `db` known to the code that runs inside them. */
export function watchTransactions(db: Database): void {
  if (db.isTransaction) return
  const executor = db.getExecutor()
  watchConnections(
    Object.getPrototypeOf(executor),
    executor.adapter,
    !dialectOf(db).supportsMultipleConnections,
  )
}

function innermost(db: Database): OpenTransaction | undefined {
  return openTransactions(db.getExecutor().adapter)[0]
}

/**
 * The transaction that a model or store has opened around the running code, with the schema and plugins of `db`,
 * or else `db`. A `db` whose dialect is wrapped in `joinTransactions` has no need of it.
 */
export function currentTransaction<DB>(db: Kysely<DB>): Kysely<DB> {
  const own = db as unknown as Database
  const instance = own.isTransaction ? undefined : innermost(own)?.access.instance
  if (!instance) return db
  const { plugins } = own.getExecutor()
  const result = instance.getExecutor().plugins === plugins ? instance : withPlugins(instance, plugins)
  return result as unknown as Kysely<DB>
}

async function accessTo(instance: Database): Promise<Access> {
  return {
    instance,
    connection: await instance.getExecutor().provideConnection(async (connection) => connection),
    execute: (command) => sql.raw(command).execute(instance),
  }
}

async function inSavepoint<T>(
  db: Database,
  parent: OpenTransaction,
  work: () => Promise<T>,
  access?: Access,
): Promise<T> {
  const savepoint = await parent.savepoint(access)
  try {
    const result = await inScope(db.getExecutor().adapter, { transaction: savepoint }, work)
    await savepoint.release()
    return result
  } catch (error) {
    await savepoint.rollBack()
    throw error
  }
}

/** For a store that was made on a transaction of the app's. */
async function inAppTransaction<T>(instance: Database, work: () => Promise<T>): Promise<T> {
  const access = await accessTo(instance)
  const { connection } = access
  const open = openTransactions(instance.getExecutor().adapter)
  const observed = holders.get(connection)?.transaction
  const known =
    open.find((each) => (observed ? each.isInside(observed) : each.access.connection === connection)) ??
    observed
  if (known) return inSavepoint(instance, known, work)

  const transaction = unobserved.get(connection) ?? new OpenTransaction(access)
  unobserved.set(connection, transaction)
  // Only the listeners of savepoints that were rolled back can be told anything.
  return inSavepoint(instance, transaction, work, access).finally(() =>
    tell(transaction.listeners.splice(0), 'unknown'),
  )
}

const turns = new WeakMap<DialectAdapter, Lender<undefined>>()

/** Requests take turns, so that saves which wait for a lock cannot take the whole pool. Gives the function that ends the turn. */
async function takeTurn(db: Database): Promise<(() => void) | undefined> {
  const limits = currentLimits()
  if (!limits) return undefined
  const { adapter } = db.getExecutor()
  const lender = turns.get(adapter) ?? new Lender(Array.from<undefined>({ length: limits.transactions }))
  turns.set(adapter, lender)
  await lender.borrow()
  return () => lender.giveBack(undefined)
}

async function prepare(db: Database, { connection, execute }: Access): Promise<void> {
  const { prepareToWrite, limitLockWaits } = dialectOf(db)
  const limits = currentLimits()
  await prepareToWrite?.(connection)
  if (limits && limitLockWaits) await execute(limitLockWaits(limits.waitTime))
}

async function inNewTransaction<T>(db: Database, work: () => Promise<T>): Promise<T> {
  let transaction: OpenTransaction | undefined
  let outcome: Outcome = 'rolled back'
  const { isolationLevel } = dialectOf(db)
  const builder = isolationLevel ? db.transaction().setIsolationLevel(isolationLevel) : db.transaction()
  const endTurn = await takeTurn(db)
  try {
    return await builder.execute(async (instance) => {
      const begun = new OpenTransaction(await accessTo(instance))
      transaction = begun
      await prepare(db, begun.access)
      const result = await inScope(db.getExecutor().adapter, { transaction }, work).finally(() =>
        begun.idle(),
      )
      if (begun.loss) throw begun.loss
      outcome = 'committed'
      return result
    })
  } catch (commitError) {
    if (outcome !== 'rolled back') outcome = { commitError }
    throw commitError
  } finally {
    endTurn?.()
    await tell(transaction?.listeners ?? [], outcome)
  }
}

export function inTransaction<T>(db: Database, work: () => Promise<T>): Promise<T> {
  if (db.isTransaction) return inAppTransaction(db, work)
  const open = innermost(db)
  return open ? inSavepoint(db, open, work) : inNewTransaction(db, work)
}

/** `listener` is not told where it stays unknown whether the transaction has committed. */
export function afterTransaction(db: Database, listener: (isCommitted: boolean) => Promise<void>): void {
  async function onEnd(outcome: Outcome): Promise<void> {
    if (outcome === 'unknown') return
    if (typeof outcome === 'string') return listener(outcome === 'committed')
    const error = outcome.commitError
    if (hasAbortedTransaction(error) || (error instanceof Error && dialectOf(db).refusalOf(error)))
      await listener(false)
  }
  const open = innermost(db)
  if (open) open.listeners.push(onEnd)
  else if (!db.isTransaction) void tell([onEnd], 'committed')
}

export function isInTransaction(db: Database): boolean {
  return db.isTransaction || innermost(db) !== undefined
}
