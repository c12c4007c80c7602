import { AsyncLocalStorage } from 'node:async_hooks'
import { isDeepStrictEqual } from 'node:util'
import { translationsName } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { EndlessHooks } from '../errors.js'
import type { WriteEvent } from '../model-options.js'
import { copyOf, storedRecord } from '../records.js'
import { tableFacts } from '../table-facts.js'
import { deleteDroppedFiles } from './files.js'

/** What the hooks know of the request that a write runs in. */
export interface HookContext {
  actor(): Promise<unknown>
  /** Gets what `afterCommit` has thrown. */
  logError(error: unknown): void
  /** The number of hooks that the running code is inside of. */
  readonly depth?: number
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

/** Tells a model of a row that has changed. Call it inside the transaction. */
export async function runHooks(change: RowChange): Promise<void> {
  const { definition, before, after } = change
  const { afterWrite, afterCommit } = definition.options
  await deleteDroppedFiles(definition, before, after)
  if (!afterWrite && !afterCommit) return

  const context = currentHookContext()
  const depth = (context.depth ?? 0) + 1
  if (depth > maxHookDepth) throw new EndlessHooks(definition.name, maxHookDepth)
  const event = (await eventOf(change, await context.actor())) as never
  const run = async (hook: typeof afterWrite): Promise<void> =>
    withHookContext({ ...context, depth }, () => hook?.(event))
  if (afterCommit)
    definition.store.afterTransaction(async (isCommitted) => {
      if (isCommitted) await run(afterCommit).catch(context.logError)
    })
  await run(afterWrite)
}
