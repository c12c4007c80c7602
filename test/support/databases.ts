import { randomUUID } from 'node:crypto'
import { type TestContext, test } from 'node:test'
import {
  type CompiledQuery,
  Kysely,
  type KyselyConfig,
  MysqlDialect,
  PostgresDialect,
  SqliteDialect,
  sql,
} from 'kysely'
import Database from 'libsql'
import mysql from 'mysql2'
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

/** The URL of an empty PostgreSQL database. Kysely's migrator reads the tables of all schemas, and so would meet those of other tests. */
export async function postgresDatabaseUrl(t) {
  if (!url) throw new Error(missing)
  const name = `test_${randomUUID().replaceAll('-', '')}`
  await execute(`create database ${name}`)
  t.after(() => execute(`drop database ${name} with (force)`))
  const own = new URL(url)
  own.pathname = name
  own.searchParams.set('options', '-c synchronous_commit=off')
  return own.href
}

const mysqlServer = process.env.TEST_MYSQL_URL
const missingMysql = 'No MySQL or MariaDB in TEST_MYSQL_URL'

/** As `needsPostgres`. */
export const needsMysql = { skip: !mysqlServer && process.env.CI !== 'true' && missingMysql }

async function executeOnMysql(statement) {
  const connection = mysql.createConnection(mysqlServer).promise()
  await connection.query(statement).finally(() => connection.end())
}

/** The URL of an empty MySQL or MariaDB database, dropped when the test ends. */
export async function mysqlUrl(t) {
  if (!mysqlServer) throw new Error(missingMysql)
  const name = `test_${randomUUID().replaceAll('-', '')}`
  await executeOnMysql(`create database ${name} character set utf8mb4`)
  t.after(() => executeOnMysql(`drop database ${name}`))
  return new URL(`/${name}`, mysqlServer).href
}

const ids = { sqlite: 'integer', postgres: 'serial', mysql: 'integer auto_increment' }

/** The tests' columns for MySQL, which overlooks a `references` that stands in a column's definition. */
export function inMysql(columns: string): string {
  const keys: string[] = []
  const reference = /(\w+) integer references (\w+)((?: on delete (?:cascade|set null))?)/g
  const plain = columns.replace(reference, (_, name, table, action) => {
    keys.push(`, foreign key (${name}) references ${table} (id)${action}`)
    return `${name} integer`
  })
  return plain + keys.join('')
}

function connect(t, kind: keyof typeof ids, dialect: KyselyConfig['dialect']) {
  const queries: string[] = []
  const compiled: CompiledQuery[] = []
  function log({ query }) {
    queries.push(query.sql)
    compiled.push(query)
  }
  // biome-ignore lint/suspicious/noExplicitAny: each test makes its own tables
  const db = new Kysely<any>({ dialect, log })
  t.after(() => db.destroy())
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
        const own = kind === 'mysql' ? inMysql(columns) : columns
        await sql.raw(`create table ${name} (id ${ids[kind]} primary key, ${own})`).execute(db)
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

/** An empty MySQL or MariaDB database, closed when the test ends. */
export async function openMysql(t, wrap = (dialect) => dialect) {
  return connect(t, 'mysql', wrap(new MysqlDialect({ pool: mysql.createPool(await mysqlUrl(t)) })))
}

type Run = (database: TestDatabase, t: TestContext) => Promise<unknown>

/** One test on SQLite and one on PostgreSQL, each with an empty database of its own. */
export function databaseTest(name, run: Run) {
  test(`${name} (SQLite)`, async (t) => void (await run(openSqlite(t), t)))
  test(`${name} (PostgreSQL)`, needsPostgres, async (t) => void (await run(await openPostgres(t), t)))
}

export function mysqlTest(name, run: Run) {
  test(`${name} (MySQL)`, needsMysql, async (t) => void (await run(await openMysql(t), t)))
}

/** The same on all three. */
export function everyDatabaseTest(name, run: Run) {
  databaseTest(name, run)
  mysqlTest(name, run)
}

/** Runs SQL statements, one after the other. */
export async function runSql(db, ...statements: string[]) {
  for (const statement of statements) await sql.raw(statement).execute(db)
}
