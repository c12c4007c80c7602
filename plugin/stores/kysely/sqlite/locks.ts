import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { CompiledQuery, type DatabaseConnection } from 'kysely'

const rollback = CompiledQuery.raw('rollback')
const beginImmediate = CompiledQuery.raw('begin immediate')
const begin = CompiledQuery.raw('begin')

function isBusy(error: unknown): error is Error {
  return error instanceof Error && 'code' in error && String(error.code).startsWith('SQLITE_BUSY')
}

function collectGarbage(): void {
  if (globalThis.gc) return void globalThis.gc()
  setFlagsFromString('--expose-gc')
  const collect: () => void = runInNewContext('gc')
  setFlagsFromString('--no-expose-gc')
  collect()
}

/**
 * libsql leaves a statement running that timed out on a lock, and its connection commits nothing until the garbage
 * collector has taken that statement. Kysely gives no access to it, so the collector is the only way to end it.
 */
export async function endTimedOutStatement(error: unknown): Promise<void> {
  if (!isBusy(error) || !('rawCode' in error)) return
  // Until it is read, a stack trace holds on to the objects in its frames.
  void error.stack
  await setImmediate()
  collectGarbage()
  await setImmediate()
}

/**
 * A transaction that has read cannot wait for the write lock, and fails at once. So Kysely's plain `begin` is
 * replaced with `begin immediate`, which waits for the lock first.
 */
export async function takeWriteLock(connection: DatabaseConnection): Promise<void> {
  await connection.executeQuery(rollback)
  try {
    await connection.executeQuery(beginImmediate)
  } catch (error) {
    await endTimedOutStatement(error)
    // Kysely must find a transaction to end. A database that takes no writes can still be read in it.
    await connection.executeQuery(begin)
    if (isBusy(error)) throw error
  }
}
