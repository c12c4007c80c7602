import assert from 'node:assert/strict'
import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { needsPostgres, postgresDatabaseUrl } from '../../support/databases.js'
import { execute } from '../../support/existing-database.js'
import { repository, scratchApp } from '../../support/scratch-app.js'
import { serve } from '../../support/serve.js'

const tsconfig = `{
  // "jsx": "preserve",
  "compilerOptions": {
    "rootDir": "./src",
    "outDir": "dist",
    "module": "nodenext",
    "target": "es2022",
    "types": ["node"],
    "strict": true,
    "noUncheckedIndexedAccess": true,
    "verbatimModuleSyntax": true,
    "skipLibCheck": true
  },
  "include": ["src/**/*.ts"]
}`

const server = (lines = '') => `import Fastify from 'fastify'
const app = Fastify()
app.get('/', async () => 'Shop')
${lines}
console.log('Listening on', await app.listen({ port: 0, host: '127.0.0.1' }))`

test('an app that compiles only src/ gets the files there, and keeps its build', async (t) => {
  const app = scratchApp(t, { 'tsconfig.json': tsconfig, 'src/server.ts': server() })
  await execute(
    'sqlite',
    join(app.root, 'shop.sqlite'),
    'create table notes (id integer primary key, body text)',
  )
  assert.match(
    (await app.cli('install', '--database', 'shop.sqlite')).stdout,
    /create {2}src\/config\/routes\.ts/,
  )
  for (const args of [['from-database'], ['resource', 'books', 'title']]) {
    const { status, output } = await app.cli('generate', ...args)
    assert.equal(status, 0, output)
  }
  assert.deepEqual(['app', 'config', 'src/package.json', 'src/.env'].filter(app.has), [])
  app.write({
    'src/server.ts': server(`import magicResource from 'magic-resource'
      import { migrate } from './db/migrate.js'
      await migrate()
      await app.register(magicResource)`),
  })
  assert.equal((await app.tool('tsc')).output, '')
  assert.match((await app.cli('check')).output, /^0 errors and 0 warnings/)
  assert.equal(JSON.parse(app.read('package.json')).scripts.test, 'tsx --test src/test/*.test.ts')
  const tests = ['resources', 'books_crud'].map((name) => `src/test/${name}.test.ts`)
  const { output } = await app.tool('tsx', '--test', '--test-reporter=tap', ...tests)
  assert.match(output, /ok \d+ - notes::crud .* creates a record\n.*# fail 0/s)

  const origin = await serve(t, app.root, process.execPath, 'dist/server.js').origin()
  const page = async (path: string) => (await fetch(origin + path)).text()
  assert.equal(await page('/'), 'Shop')
  assert.match(await page('/admin'), /<h1>Overview<\/h1>.*href="\/admin\/books"/s)
})

test('the guide puts a back office beside Drizzle and its sign-in', needsPostgres, async (t) => {
  const guide = readFileSync(join(repository, 'docs/existing-app.md'), 'utf8')
  const [before, after] = guide
    .split('npx magic-resource install\n')
    .map((part) =>
      [...part.matchAll(/^```ts\n\/\/ (\S+)\n(.*?)^```/gms)].map(([, path, code]) => [path, code]),
    )
    .map(Object.fromEntries)
  const app = scratchApp(t, {
    ...before,
    'tsconfig.json': tsconfig,
    'src/server.ts': server(`import { admin } from './admin.js'
      import { orm } from './db/client.js'
      import { products } from './db/schema.js'
      app.get('/products', async () => await orm.select().from(products))
      await app.register(admin, {
        userOf: async ({ headers: { cookie } }) => (cookie ? { isAdmin: cookie === 'user=admin' } : undefined),
      })`),
  })
  for (const name of ['drizzle-orm', 'drizzle-zod'])
    symlinkSync(join(repository, 'node_modules', name), join(app.root, 'node_modules', name), 'junction')
  await app.cli('install')
  assert.equal(app.has('src/test'), false)
  app.write(after)
  assert.equal((await app.tool('tsc')).output, '')

  const url = await postgresDatabaseUrl(t)
  await execute(
    'postgres',
    url,
    `create table products (id serial primary key, name text not null, price_cents integer not null,
      in_stock boolean not null default true)`,
  )
  const origin = await serve(
    t,
    app.root,
    'env',
    `DATABASE_URL=${url}`,
    process.execPath,
    'dist/server.js',
  ).origin()
  const send = (path: string, cookie = '', form?: Record<string, string>) =>
    fetch(origin + path, {
      headers: { cookie },
      redirect: 'manual',
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    })
  const pen = { 'product[name]': 'Pen', 'product[priceCents]': '250', 'product[inStock]': '0' }
  assert.equal((await send('/admin/products', '', pen)).headers.get('location'), '/login')
  assert.equal((await send('/admin/products', 'user=customer', pen)).status, 403)
  assert.equal((await send('/admin/products', 'user=admin', { ...pen, 'product[name]': '' })).status, 422)
  assert.equal(
    (await send('/admin/products', 'user=admin', pen)).headers.get('location'),
    '/admin/products/1',
  )
  assert.match(await (await send('/admin/products/1/edit', 'user=admin')).text(), /Price cents.*value="250"/s)
  assert.deepEqual(await (await send('/products')).json(), [
    { id: 1, name: 'Pen', priceCents: 250, inStock: false },
  ])
})
