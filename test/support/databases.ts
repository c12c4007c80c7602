import { randomUUID } from 'node:crypto'
import { type TestContext, test } from 'node:test'
import { type CompiledQuery, Kysely, type KyselyConfig, PostgresDialect, SqliteDialect, sql } from 'kysely'
import Database from 'libsql'
import pg from 'pg'

const url = process.env.TEST_DATABASE_URL
const missing = 'No PostgreSQL in TEST_DATABASE_URL'

/** Options for a test that needs PostgreSQL: without one it skips, except under `CI=true`. */
export const needsPostgres = { skip: !url && process.env.CI !== 'true' && missing }

async function execute(statement) {
  const client = new pg.Client(url)
  await client.connect()
  await client.query(statement).finally(() => client.end())
}

/** The URL of an empty PostgreSQL schema, dropped when the test ends. */
export async function postgresUrl(t) {
  if (!url) throw new Error(missing)
  const schema = `test_${randomUUID().replaceAll('-', '')}`
  await execute(`create schema ${schema}`)
  t.after(() => execute(`drop schema ${schema} cascade`))
  const own = new URL(url)
  own.searchParams.set('options', `-c search_path=${schema} -c synchronous_commit=off`)
  return own.href
}

function connect(t, kind: 'sqlite' | 'postgres', dialect: KyselyConfig['dialect']) {
  const queries: string[] = []
  const compiled: CompiledQuery[] = []
  function log({ query }) {
    queries.push(query.sql)
    compiled.push(query)
  }
  // biome-ignore lint/suspicious/noExplicitAny: each test makes its own tables
  const db = new Kysely<any>({ dialect, log })
  t.after(() => db.destroy())
  const id = kind === 'sqlite' ? 'integer primary key' : 'serial primary key'
  return {
    db,
    kind,
    /** The SQL of every query so far. */
    queries,
    /** The same with their parameters. */
    compiled,
    /** How the database would run one of those, as text. */
    async planOf(query: CompiledQuery): Promise<string> {
      const explained = `explain ${kind === 'sqlite' ? 'query plan' : ''} ${query.sql}`
      const { rows } = await db.executeQuery({ ...query, sql: explained, query: sql``.toOperationNode() })
      return rows.map((row) => row.detail ?? row['QUERY PLAN']).join('\n')
    },
    /** Creates tables from `{ books: 'title text not null' }`, each with an `id`. */
    async createTables(tables: Record<string, string>) {
      for (const [name, columns] of Object.entries(tables)) {
        await sql.raw(`create table ${name} (id ${id}, ${columns})`).execute(db)
      }
    },
  }
}

export type TestDatabase = ReturnType<typeof connect>

/** An empty SQLite database in memory, closed when the test ends. */
export function openSqlite(t, wrap = (dialect) => dialect) {
  return connect(t, 'sqlite', wrap(new SqliteDialect({ database: new Database(':memory:') })))
}

/** An empty PostgreSQL schema, closed when the test ends. */
export async function openPostgres(t, wrap = (dialect) => dialect) {
  const pool = new pg.Pool({ connectionString: await postgresUrl(t) })
  return connect(t, 'postgres', wrap(new PostgresDialect({ pool })))
}

/** One test on SQLite and one on PostgreSQL, each with an empty database of its own. */
export function databaseTest(name, run: (database: TestDatabase, t: TestContext) => Promise<unknown>) {
  test(`${name} (SQLite)`, async (t) => void (await run(openSqlite(t), t)))
  test(`${name} (PostgreSQL)`, needsPostgres, async (t) => void (await run(await openPostgres(t), t)))
}

/** Runs SQL statements, one after the other. */
export async function runSql(db, ...statements: string[]) {
  for (const statement of statements) await sql.raw(statement).execute(db)
}
