import { AsyncLocalStorage } from 'node:async_hooks'
import { isDeepStrictEqual } from 'node:util'
import { translationsName } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { EndlessHooks } from '../errors.js'
import type { WriteEvent } from '../model-options.js'
import { rowParam } from '../reading/keys.js'
import { copyOf, storedRecord } from '../records.js'
import { tableFacts } from '../table-facts.js'
import { isWatched, watchersOf } from '../watchers.js'
import { deleteDroppedFiles } from './files.js'

/** What the hooks know of the request that a write runs in. */
export interface HookContext {
  actor(): Promise<unknown>
  /** Gets what `afterCommit` has thrown. */
  logError(error: unknown): void
  /** The number of hooks that the running code is inside of. */
  readonly depth?: number
  /** Tells the hooks of a row's change that an outer write has not yet told them of. */
  readonly catchUp?: (id: string) => Promise<void>
}

export const outsideRequest: HookContext = {
  actor: async () => undefined,
  logError: (error) => process.emitWarning(error instanceof Error ? error : String(error)),
}

const contexts = new AsyncLocalStorage<HookContext>()

const maxHookDepth = 100

export function withHookContext<T>(context: HookContext, work: () => T): T {
  return contexts.run(context, work)
}

export function currentHookContext(): HookContext {
  return contexts.getStore() ?? outsideRequest
}

/** A row as the store gave it before a write and after it. */
export interface RowChange {
  readonly definition: Definition
  readonly before: Row | undefined
  readonly after: Row | undefined
}

async function eventOf({ definition, ...rows }: RowChange, actor: unknown): Promise<WriteEvent> {
  const [before, after] = [rows.before, rows.after].map(
    (row) => row && storedRecord(definition, copyOf(row) as Row),
  )
  const { createdAt, updatedAt, lockVersion } = await tableFacts(definition)
  const names = [...Object.keys({ ...before, ...after }), ...[...definition.translated].map(translationsName)]
  const changes = names
    .filter((name) => ![createdAt, updatedAt, lockVersion].includes(name))
    .filter((name) => !isDeepStrictEqual(before?.[name] ?? null, after?.[name] ?? null))
    .map((name) => [name, { before: before?.[name], after: after?.[name] }])
  const kind = before ? (after ? 'update' : 'destroy') : 'create'
  return { kind, before, after, changes: Object.fromEntries(changes), actor } as WriteEvent
}

interface Announcement extends RowChange {
  around(work: () => Promise<void>): Promise<void>
}

/**
 * Tells models of the rows that one write has changed. Call it inside the transaction. Where a hook writes a row whose
 * turn has not come, the earlier change is told first, so each row's events keep their order.
 */
export async function runHooks(changes: readonly Announcement[]): Promise<void> {
  const outer = currentHookContext()
  const watched = changes.filter(({ definition }) => isWatched(definition))
  const idOf = ({ definition, before, after }: RowChange): string =>
    `${definition.name} ${rowParam(definition, (after ?? before) as Row)}`
  const waiting = new Set(watched)
  const byRow = new Map(watched.map((change) => [idOf(change), change]))
  async function tell(change: Announcement | undefined): Promise<void> {
    if (change && waiting.delete(change))
      await change.around(() => runRowHooks(change, { ...outer, catchUp }))
  }
  async function catchUp(id: string): Promise<void> {
    await outer.catchUp?.(id)
    await tell(byRow.get(id))
  }
  for (const change of waiting) {
    await outer.catchUp?.(idOf(change))
    await tell(change)
  }
}

async function runRowHooks(change: RowChange, context: HookContext): Promise<void> {
  const { definition, before, after } = change
  const { afterWrite, afterCommit } = definition.options
  await deleteDroppedFiles(definition, before, after)
  const watchers = watchersOf(definition)
  if (!afterWrite && !afterCommit && watchers.length === 0) return

  const depth = (context.depth ?? 0) + 1
  if (depth > maxHookDepth) throw new EndlessHooks(definition.name, maxHookDepth)
  const event = (await eventOf(change, await context.actor())) as never
  const run = async (hook: typeof afterWrite): Promise<void> =>
    withHookContext({ ...context, depth }, () => hook?.(event))
  if (afterCommit)
    definition.store.afterTransaction(async (isCommitted) => {
      if (isCommitted) await run(afterCommit).catch(context.logError)
    })
  for (const watcher of watchers) await watcher(event)
  await run(afterWrite)
}
