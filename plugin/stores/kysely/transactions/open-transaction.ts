import type { DatabaseConnection } from 'kysely'
import type { Database } from '../sql/dialect.js'

/** How a transaction ended. A commit that threw may have worked all the same, if only its answer was lost. */
export type Outcome = 'committed' | 'rolled back' | 'unknown' | { readonly commitError: unknown }

export type Listener = (outcome: Outcome) => Promise<void> | void

/** Kysely marks the errors after which the database has rolled back by itself, but exports no test for the mark. */
export function hasAbortedTransaction(error: unknown): boolean {
  return error instanceof Error && Symbol.for('kysely.AbortedTransactionError') in error
}

/** Lets callers through one at a time, in the order in which they came. */
export class Mutex {
  #last: Promise<void> = Promise.resolve()

  /** Gives the function that unlocks it. */
  lock(): Promise<() => void> {
    const previous = this.#last
    return new Promise((locked) => {
      this.#last = new Promise((unlock) => void previous.then(() => locked(unlock)))
    })
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    const unlock = await this.lock()
    return work().finally(unlock)
  }
}

/** The means to reach a transaction. */
export interface Access {
  readonly connection: DatabaseConnection
  /** Kysely's instance for it, where a store has that. */
  readonly instance?: Database
  execute(command: string): Promise<unknown>
}

/** A transaction, or a savepoint in one, that has begun and not ended. */
export class OpenTransaction {
  readonly listeners: Listener[] = []
  /** Savepoints form a stack, so those of one transaction take turns. */
  readonly turns = new Mutex()
  /** Set on the outermost once the database has undone it. Some databases would run later queries outside it. */
  loss?: unknown
  readonly #users = new Set<Promise<void>>()

  constructor(
    readonly access: Access,
    readonly parent?: OpenTransaction,
  ) {}

  get depth(): number {
    return this.parent ? this.parent.depth + 1 : 0
  }

  get outermost(): OpenTransaction {
    return this.parent?.outermost ?? this
  }

  isInside(other: OpenTransaction): boolean {
    return this === other || (this.parent?.isInside(other) ?? false)
  }

  /** Keeps it from ending until the returned function is called. */
  use(): () => void {
    let finish: () => void
    const finished = new Promise<void>((resolve) => {
      finish = resolve
    })
    this.#users.add(finished)
    return () => {
      this.#users.delete(finished)
      finish()
    }
  }

  /** Waits for the queries and savepoints that code inside has started and not awaited. */
  async idle(): Promise<void> {
    while (this.#users.size > 0) await Promise.all(this.#users)
  }

  async savepoint(access: Access = this.access): Promise<Savepoint> {
    const finish = this.use()
    const unlock = await this.turns.lock()
    const savepoint = new Savepoint(access, this, () => {
      unlock()
      finish()
    })
    await savepoint.begin()
    return savepoint
  }
}

/** Its listeners pass to its parent when it ends, so that none runs while a transaction is open. */
export class Savepoint extends OpenTransaction {
  constructor(
    access: Access,
    override readonly parent: OpenTransaction,
    private readonly endTurn: () => void,
  ) {
    super(access, parent)
  }

  #execute(command: string): Promise<unknown> {
    return this.access.execute(`${command} magic_resource_${this.depth}`)
  }

  async begin(): Promise<void> {
    try {
      if (this.outermost.loss) throw this.outermost.loss
      await this.#execute('savepoint')
    } catch (error) {
      this.endTurn()
      throw error
    }
  }

  /** Where it throws, call `rollBack`. */
  async release(): Promise<void> {
    await this.idle()
    await this.#execute('release savepoint')
    for (const listener of this.listeners) this.parent.listeners.push(listener)
    this.endTurn()
  }

  async rollBack(): Promise<void> {
    await this.idle()
    try {
      await this.#execute('rollback to savepoint')
      await this.#execute('release savepoint')
    } catch (error) {
      this.outermost.loss ??= error
    }
    for (const listener of this.listeners) this.parent.listeners.push(() => listener('rolled back'))
    this.endTurn()
  }
}
