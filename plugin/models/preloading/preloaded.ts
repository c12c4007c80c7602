import { AsyncLocalStorage } from 'node:async_hooks'
import { countedBy } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { NoPreloading } from '../errors.js'
import { isLoaded } from '../reading/load-associations.js'
import { isStored } from '../records.js'

/** One association or count, loaded for some records. */
export interface Load {
  /** The learnt path that it was loaded for, if any. */
  readonly path: string | undefined
  isRead: boolean
}

export interface Miss {
  readonly definition: Definition
  readonly record: Row
  readonly name: string
}

/** Gives up a render. Whether a view catches it or not, what was rendered is dropped. */
export const renderAborted = new Error('An association is being loaded, and the view will be rendered again.')

/** What has been loaded for one render. It is kept beside the records, which may outlive the request or serve others. */
export class Preloaded {
  readonly values = new Map<string, Map<Row, { readonly value: unknown; readonly load: Load }>>()
  misses: Miss[] = []
  /** What else the render has been given up for. */
  waits: (() => Promise<unknown>)[] = []
  /** What `loadedInTurn` has loaded, and how much of it this render has taken. */
  readonly turns = new Map<string, { readonly values: Map<number, unknown>; taken: number }>()
  isOver = false
  /** Set for an engine that reads only a record's own properties. It holds those to take away again. */
  lent: [Row, string][] | undefined

  read(definition: Definition, record: Row, name: string): unknown {
    const found = this.values.get(name)?.get(record)
    if (found === undefined) {
      this.misses.push({ definition, record, name })
      throw renderAborted
    }
    found.load.isRead = true
    if (this.lent && Object.isExtensible(record) && !Object.hasOwn(record, name)) {
      const inherited = Object.getOwnPropertyDescriptor(definition.prototype, name)
      Object.defineProperty(record, name, { ...inherited, configurable: true })
      this.lent.push([record, name])
    }
    return found.value
  }
}

const running = new AsyncLocalStorage<Preloaded | undefined>()

/** Lets the records that some work reads find what is preloaded. */
export function readingFrom<T>(preloaded: Preloaded | undefined, work: () => T): T {
  return running.run(preloaded, work)
}

/** A record's association or count. Outside a view, one that is not loaded is undefined. */
export function peek(definition: Definition, record: Row, name: string): unknown {
  const preloaded = running.getStore()
  if (isLoaded(record, name)) return record[name]
  const counted = !isStored(record) && countedBy(definition, name)
  if (counted) return (record[counted.name] as Row[]).length
  return preloaded?.isOver === false ? preloaded.read(definition, record, name) : undefined
}

/** Gives a function for a view to call, which has its value loaded in the way of an association. */
export function whenLoaded<T>(load: () => Promise<T>): () => T {
  let loaded: { readonly value: T } | undefined
  return () => {
    if (loaded) return loaded.value
    const preloaded = running.getStore()
    preloaded?.waits.push(async () => {
      loaded ??= { value: await load() }
    })
    throw renderAborted
  }
}

/**
 * A value that a view asks for by a key. At first it is undefined, and the view goes on, so that one more render serves all
 * such values. Calls with the same key are told apart by their order.
 */
export function loadedInTurn<T>(key: string, load: () => Promise<T>): T | undefined {
  const preloaded = running.getStore()
  if (preloaded?.isOver !== false) throw new NoPreloading()
  // A view that has caught the abort may have skipped a call.
  if (preloaded.misses.length > 0) throw renderAborted
  const turn = preloaded.turns.get(key) ?? { values: new Map(), taken: 0 }
  const index = turn.taken++
  preloaded.turns.set(key, turn)
  if (!turn.values.has(index)) preloaded.waits.push(async () => turn.values.set(index, await load()))
  return turn.values.get(index) as T | undefined
}
