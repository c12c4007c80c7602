import { setImmediate } from 'node:timers/promises'
import type { QueryResult } from 'kysely'
import type Libsql from 'libsql'
import type { Answer, Command } from './messages.js'

// The program of a child process that holds one connection to SQLite, and answers one command at a time.

let database: Libsql.Database | undefined
/** The selects that have rows left. Other statements may run between their batches. */
const streams = new Map<string, Iterator<unknown>>()

async function open(file: string, setup: string): Promise<void> {
  const { default: Database } = await import('libsql').catch((error) => {
    throw new Error(`sqliteProcesses needs a package. Run "npm install libsql". ${error.message}`)
  })
  database = new Database(file)
  database.exec(setup)
}

function run(statement: Libsql.Statement, sql: string, parameters: readonly unknown[]): QueryResult<unknown> {
  if (!statement.reader) {
    const { changes, lastInsertRowid } = statement.run(parameters)
    return { rows: [], numAffectedRows: BigInt(changes), insertId: BigInt(lastInsertRowid) }
  }
  const rows = statement.all(parameters)
  // libsql leaves an EXPLAIN open after all(), and SQLite then refuses to drop any table or index. get() closes it.
  if (/^\s*explain/i.test(sql)) statement.get(parameters)
  return { rows }
}

function nextRows(id: string, size: number): unknown[] {
  const rows: unknown[] = []
  while (streams.has(id) && rows.length < size) {
    const { done, value } = (streams.get(id) as Iterator<unknown>).next()
    if (done) streams.delete(id)
    else rows.push(value)
  }
  return rows
}

/** libsql ends a statement that has not run to its end only when the garbage collector takes it. Until then it holds a lock. */
async function endStatements(): Promise<void> {
  await setImmediate()
  globalThis.gc?.()
  await setImmediate()
}

async function perform(command: Command): Promise<QueryResult<unknown>> {
  const prepare = (sql: string): Libsql.Statement => (database as Libsql.Database).prepare(sql)
  if (command.kind === 'run') return run(prepare(command.sql), command.sql, command.parameters)
  if (command.kind === 'next') return { rows: nextRows(command.id, command.size) }
  if (command.kind === 'open') await open(command.file, command.setup)
  if (command.kind === 'stream') streams.set(command.id, prepare(command.sql).iterate(command.parameters))
  if (command.kind === 'end' && streams.delete(command.id)) await endStatements()
  return { rows: [] }
}

async function answer(command: Command): Promise<Answer> {
  const wasInTransaction = database?.inTransaction === true
  try {
    return { result: await perform(command) }
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException
    return { failure: { message, code, hasAborted: wasInTransaction && !database?.inTransaction } }
  }
}

process.on('message', async (command: Command) => {
  const answered = await answer(command)
  if ('failure' in answered && String(answered.failure.code).startsWith('SQLITE_BUSY')) await endStatements()
  // The callback takes the error where the parent has gone.
  process.send?.(answered, () => {})
})
process.on('disconnect', () => database?.close())
// A terminal or a service manager signals all processes at once, and the parent still has requests to finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {})
