import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import type { QueryResult } from 'kysely'
import { SqliteProcessEnded } from '../../errors.js'
import { Mutex } from '../transactions/open-transaction.js'
import type { Answer, Command, Failure } from './messages.js'

/** Tells Kysely that the transaction is gone, so that it sends no rollback. */
function asAborting(error: Error): Error {
  return Object.assign(error, { [Symbol.for('kysely.AbortedTransactionError')]: true })
}

function errorOf({ message, code, hasAborted }: Failure): Error {
  const error = Object.assign(new Error(message), { name: 'SqliteError', code })
  return hasAborted ? asAborting(error) : error
}

/** One connection to SQLite, in a child process that starts when it is needed. It takes one command at a time. */
export class ConnectionProcess {
  readonly #turns = new Mutex()
  #child?: ChildProcess
  #pending?: { resolve(answer: Answer): void; reject(error: Error): void }
  /** Why the last process has ended. */
  loss?: Error

  constructor(
    readonly file: string,
    readonly setup: string,
  ) {}

  /** Does nothing while the process runs. */
  async start(): Promise<void> {
    if (this.#child) return
    const child = fork(createRequire(import.meta.url).resolve('#sqlite-child'), {
      serialization: 'advanced',
      execArgv: ['--expose-gc'],
      // The parent's loaders, debugger and file watcher are not for it.
      env: { ...process.env, NODE_OPTIONS: undefined, WATCH_REPORT_DEPENDENCIES: undefined },
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    })
    const lose = (cause: unknown): void => {
      if (this.#child === child) this.kill(new SqliteProcessEnded(String(cause)))
    }
    child.on('error', lose).on('exit', (code, signal) => lose(signal ?? code))
    child.on('message', (answer: Answer) => this.#child === child && this.#pending?.resolve(answer))
    child.unref()
    this.#child = child
    this.loss = undefined
    await this.ask({ kind: 'open', file: this.file, setup: this.setup }).catch((error) => {
      this.kill(error)
      throw error
    })
  }

  ask(command: Command): Promise<QueryResult<unknown>> {
    return this.#turns.run(() => this.#send(command))
  }

  async #send(command: Command): Promise<QueryResult<unknown>> {
    const child = this.#child
    if (!child) throw this.loss
    // Only a process that owes an answer keeps the app from exiting.
    child.ref()
    child.channel?.ref()
    const answer = await new Promise<Answer>((resolve, reject) => {
      this.#pending = { resolve, reject }
      child.send(command)
    }).finally(() => {
      child.unref()
      child.channel?.unref()
    })
    if ('failure' in answer) throw errorOf(answer.failure)
    return answer.result
  }

  /** Stops the running statement. SQLite treats that as any crash, and undoes the open transaction. */
  kill(reason: Error): void {
    this.#child?.kill('SIGKILL')
    this.#child = undefined
    this.loss = asAborting(reason)
    this.#pending?.reject(this.loss)
  }

  async close(): Promise<void> {
    const child = this.#child
    if (!child?.connected) return
    child.ref()
    child.disconnect()
    await once(child, 'exit')
  }
}
