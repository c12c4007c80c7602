import { AsyncLocalStorage } from 'node:async_hooks'
import { countedBy } from '../../../views-runtime/records/field-path.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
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
export const givenUp = new Error('An association is being loaded, and the view will be rendered again.')

/** What has been loaded for one render. It is kept beside the records, which may outlive the request or serve others. */
export class Preloaded {
  readonly values = new Map<string, Map<Row, { readonly value: unknown; readonly load: Load }>>()
  misses: Miss[] = []
  /** What else the render has been given up for. */
  waits: (() => Promise<unknown>)[] = []
  isOver = false
  /** Set for an engine that reads only a record's own properties. It holds those to take away again. */
  lent: [Row, string][] | undefined

  read(definition: Definition, record: Row, name: string): unknown {
    const found = this.values.get(name)?.get(record)
    if (found === undefined) {
      this.misses.push({ definition, record, name })
      throw givenUp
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

let current: Preloaded | undefined
/** Only for work that awaits, since it slows every promise of the process while it is on. */
const awaited = new AsyncLocalStorage<Preloaded>()
let awaiting = 0

/** Lets the records that synchronous work reads find what is preloaded. */
export function readingFrom<T>(preloaded: Preloaded | undefined, work: () => T): T {
  const outer = current
  current = preloaded
  try {
    return work()
  } finally {
    current = outer
  }
}

/** The same for work that awaits. */
export async function awaitingFrom<T>(
  preloaded: Preloaded | undefined,
  work: () => T | Promise<T>,
): Promise<T> {
  if (!preloaded) return work()
  awaiting++
  try {
    return await awaited.run(preloaded, work)
  } finally {
    if (--awaiting === 0) awaited.disable()
  }
}

/** A record's association or count. Outside a view, one that is not loaded is undefined. */
export function peek(definition: Definition, record: Row, name: string): unknown {
  const preloaded = current ?? (awaiting > 0 ? awaited.getStore() : undefined)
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
    const preloaded = current ?? awaited.getStore()
    preloaded?.waits.push(async () => {
      loaded ??= { value: await load() }
    })
    throw givenUp
  }
}
