import { AsyncLocalStorage } from 'node:async_hooks'
import { isRefusedWrite } from './refused-write.js'
import type { Store } from './store.js'
import { withAllowance } from './time-limits.js'

// `afterTransaction` for a store that has none. Nothing tells which stores share a database, so all nested calls of
// `transaction` count as one transaction, which ends with the outermost.

type Listener = (isCommitted: boolean) => Promise<void>

interface RunningTransaction {
  readonly listeners: Listener[]
  readonly outer: RunningTransaction | undefined
  /** Code that was started inside can outlive it, such as a timer. */
  isOpen: boolean
}

const running = new AsyncLocalStorage<RunningTransaction>()

function innermost(): RunningTransaction | undefined {
  let transaction = running.getStore()
  while (transaction && !transaction.isOpen) transaction = transaction.outer
  return transaction
}

/** The transaction has ended whatever its listeners do, so their errors are only warnings, and no request's limits stop them. */
export async function tell<Outcome>(
  listeners: readonly ((outcome: Outcome) => unknown)[],
  outcome: Outcome,
): Promise<void> {
  for (const listener of listeners) {
    try {
      await withAllowance(undefined, () => listener(outcome))
    } catch (error) {
      process.emitWarning(error instanceof Error ? error : String(error))
    }
  }
}

/** Runs a store's transaction so that `afterOutermostTransaction` knows of it. */
export async function trackedTransaction<T>(store: Store, work: () => Promise<T>): Promise<T> {
  const transaction: RunningTransaction = { listeners: [], outer: innermost(), isOpen: true }
  // The store knows best where its transaction is itself inside one of the app's.
  const asksStore = !transaction.outer && store.afterTransaction !== undefined
  let hasWorked = false

  async function end(isCommitted: boolean): Promise<void> {
    transaction.isOpen = false
    const listeners = transaction.listeners.splice(0)
    const outer = asksStore ? undefined : innermost()
    if (!outer) return tell(listeners, isCommitted)
    for (const listener of listeners) outer.listeners.push((stays) => listener(stays && isCommitted))
  }

  try {
    const result = await store.transaction(async () => {
      if (asksStore) store.afterTransaction?.(end)
      const result = await running.run(transaction, work)
      hasWorked = true
      return result
    })
    if (!asksStore) await end(true)
    return result
  } catch (error) {
    // Any other error is from the commit, which may have worked if only its answer was lost.
    if (!asksStore && (!hasWorked || isRefusedWrite(error))) await end(false)
    throw error
  } finally {
    transaction.isOpen = false
  }
}

export function afterOutermostTransaction(listener: Listener): void {
  const transaction = innermost()
  if (transaction) transaction.listeners.push(listener)
  else void tell([listener], true)
}
