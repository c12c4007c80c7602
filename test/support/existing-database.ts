import assert from 'node:assert/strict'
import { join } from 'node:path'
import { type TestContext, test } from 'node:test'
import Database from 'libsql'
import mysql from 'mysql2/promise'
import pg from 'pg'
import { mysqlUrl, needsPostgres, postgresDatabaseUrl } from './databases.js'
import { scratchApp } from './scratch-app.js'

type Kind = 'sqlite' | 'postgres' | 'mysql'

type Request = string | [method: string, url: string, payload?: object, cookie?: string]

const visitor = `import { buildApp } from './app.js'
import { db } from './db/database.js'

const app = await buildApp()
const answers = []
for (const request of JSON.parse(process.argv[2])) {
  const [method, url, payload, cookie = ''] = typeof request === 'string' ? ['GET', request] : request
  const { statusCode, body } = await app.inject({ method, url, payload, headers: { cookie } })
  answers.push({ status: statusCode, body, json: url.includes('.json') && body ? JSON.parse(body) : undefined })
}
await db.destroy()
process.stdout.write(\`\\n\${JSON.stringify(answers)}\`)
`

export async function execute(kind: Kind, url: string, statements: string) {
  if (kind === 'sqlite') {
    const database = new Database(url)
    database.exec(statements)
    return void database.close()
  }
  if (kind === 'mysql') {
    const connection = await mysql.createConnection({ uri: url, multipleStatements: true })
    return connection.query(statements).finally(() => connection.end())
  }
  const client = new pg.Client(url)
  await client.connect()
  await client.query(statements).finally(() => client.end())
}

/** An app that is installed on a database which the statements have filled. `$key` is a key that counts up. */
export async function appOnDatabase(t: TestContext, kind: Kind, statements: string) {
  const app = scratchApp(t)
  const url =
    kind === 'sqlite'
      ? join(app.root, 'shop.sqlite')
      : await (kind === 'mysql' ? mysqlUrl : postgresDatabaseUrl)(t)
  await execute(
    kind,
    url,
    statements.replaceAll('$key', `${kind === 'sqlite' ? 'integer' : 'serial'} primary key`),
  )
  const installed = await app.cli('install', '--database', url)
  assert.equal(installed.status, 0, installed.output)

  return {
    ...app,
    kind,
    url,
    async generate(...args: string[]) {
      const { status, output } = await app.cli('generate', 'from-database', ...args)
      assert.equal(status, 0, output)
      return output
    },
    async assertSound() {
      const compiled = await app.tool('tsc', '--noEmit')
      assert.equal(compiled.status, 0, compiled.output)
      assert.match((await app.cli('check')).output, /^(?:0 errors and 0 warnings|No )/m)
    },
    /** Starts the app in a process of its own, and gives its answers. */
    async visit(...requests: Request[]) {
      app.write({ 'visit.mjs': visitor })
      const { status, stdout, output } = await app.tool('tsx', 'visit.mjs', JSON.stringify(requests))
      assert.equal(status, 0, output)
      return JSON.parse(stdout.slice(stdout.lastIndexOf('\n')))
    },
  }
}

export type AppOnDatabase = Awaited<ReturnType<typeof appOnDatabase>>

/** One test on SQLite and one on PostgreSQL. */
export function existingDatabaseTest(
  name: string,
  statements: string,
  run: (app: AppOnDatabase) => Promise<void>,
) {
  test(`${name} (SQLite)`, async (t) => run(await appOnDatabase(t, 'sqlite', statements)))
  test(`${name} (PostgreSQL)`, needsPostgres, async (t) =>
    run(await appOnDatabase(t, 'postgres', statements)),
  )
}
