import type { Definition } from './definition.js'
import type { WriteEvent } from './model-options.js'

/** An `afterWrite` that stands outside the model whose rows it follows. */
export type Watcher = (event: WriteEvent) => Promise<void>

type WatchersOf = (definition: Definition) => Watcher[]

const byDatabase = new WeakMap<object, Map<string, WatchersOf>>()

/** Lets a model follow rows of its database. `watchers` is asked about a model when one of its rows changes. */
export function watchWrites({ name, store }: Definition, watchers: WatchersOf): void {
  byDatabase.set(store.database, (byDatabase.get(store.database) ?? new Map()).set(name, watchers))
}

export function watchersOf(definition: Definition): Watcher[] {
  return [...(byDatabase.get(definition.store.database)?.values() ?? [])].flatMap((each) => each(definition))
}

/** Whether each row of a model that changes must be known: for hooks, for watchers, or to delete the row's files. */
export function isWatched(definition: Definition): boolean {
  const { options, attachments } = definition
  const hasHooks = Boolean(options.afterWrite ?? options.afterCommit)
  return hasHooks || attachments.size > 0 || watchersOf(definition).length > 0
}
