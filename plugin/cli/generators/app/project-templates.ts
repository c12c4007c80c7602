export const appTemplate = `import Fastify from 'fastify'
import magicResource from 'magic-resource'
import { migrate } from './db/migrate.js'

/** The whole app, for the server and for the tests. */
export async function buildApp() {
  await migrate()
  const app = Fastify({ logger: { level: process.env.LOG_LEVEL ?? 'warn' } })
  await app.register(magicResource)
  app.setNotFoundHandler(app.magicResource.notFoundHandler)
  return app
}
`

/** `appModule` is the name of the file that has `buildApp`. */
export function serverTemplate(appModule: string): string {
  return `import { sql } from 'kysely'
import { buildApp } from './${appModule}.js'
import { db } from './db/database.js'

async function start() {
  // A database that cannot be reached stops the start, and not the first request.
  await sql\`select 1\`.execute(db)
  const app = await buildApp()
  app.addHook('onClose', () => db.destroy())

  const address = await app.listen({ port: Number(process.env.PORT || 3000), host: process.env.HOST || 'localhost' })
  console.log(\`Listening on \${address}\`)
  // Closing lets the requests in flight finish.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())
}

start().catch((error) => {
  console.error(error)
  process.exit(1)
})
`
}

/** For a project that has no app.ts of ours to build its tests from. */
export const testAppTemplate = `import Fastify from 'fastify'
import magicResource from 'magic-resource'
import { migrate } from '../db/migrate.js'

process.env.DATABASE_PATH = ':memory:'

/** The app, on a database in memory that the tests of one file share. */
export async function buildApp() {
  await migrate()
  const app = Fastify()
  await app.register(magicResource)
  return app
}
`

export function tsconfigTemplate(hasJavaScript: boolean): string {
  return `{
  "compilerOptions": {
    "target": "es2023",
    "module": "nodenext",
    "types": ["node"],
    "jsx": "react-jsx",
    "jsxImportSource": "preact",
    "strict": true,${hasJavaScript ? '\n    "allowJs": true,' : ''}
    "skipLibCheck": true,
    "rootDir": ".",
    "outDir": "dist"
  }
}
`
}

export const ignoredPaths: readonly string[] = ['node_modules/', 'dist/', 'storage/', '.env']

export function resourcesTest(appModule: string): string {
  return `import { test } from 'node:test'
import { resourceTests } from 'magic-resource/testing'
import { buildApp } from '${appModule}'

// It reads the routes and the models, so a new resource needs no new line.
test('resources', async (t) => {
  for (const { name, skip, run } of await resourceTests(buildApp)) await t.test(name, { skip }, run)
})
`
}
