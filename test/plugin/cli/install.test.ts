import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import Database from 'libsql'
import { repository, scratchApp, scratchFolder, viewFile } from '../../support/scratch-app.js'
import { serve } from '../../support/serve.js'

test('install needs a package.json that it can read, and writes nothing without one', async (t) => {
  const app = scratchFolder(t)
  assert.match((await app.cli('install')).stderr, /no package\.json.*npm init -y/)
  app.write({ 'package.json': '{ "name": ' })
  const { status, stderr } = await app.cli('install')
  assert.equal(status, 1)
  assert.match(stderr, /package\.json cannot be read/)
  assert.equal(app.has('config'), false)
})

test('install overwrites nothing without --force, and never the server', async (t) => {
  const app = scratchApp(t, { '.gitignore': '.env\n/dist' })
  await app.cli('install')
  assert.equal(app.read('.gitignore'), '.env\n/dist\nnode_modules/\nstorage/\n')
  const server = `${app.read('server.ts')}// mine`
  app.write({ 'config/routes.ts': '// mine', 'server.ts': server })

  const again = await app.cli('install')
  assert.doesNotMatch(again.stdout, /create|update/)
  assert.equal(app.read('config/routes.ts'), '// mine')

  await app.cli('install', '--force')
  assert.match(app.read('config/routes.ts'), /defineRoutes/)
  assert.equal(app.read('server.ts'), server)
})

test('the config file explains every option, with an example that compiles and boots', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  const config = app.read('config/magic-resource.ts').replace(/\/\/ (?=\w+: .*,(?: \/\/.*)?$)/gm, '')
  app.write({
    'config/magic-resource.ts': config,
    'every-option.ts': `import type { MagicResourceOptions } from 'magic-resource'
      export const options: Record<Exclude<keyof MagicResourceOptions, 'strictAccess'>, 1> = { ${[...config.matchAll(/^ {2}(\w+):/gm)].map(([, name]) => `${name}: 1`)} }`,
  })
  assert.equal((await app.tool('tsc', '--noEmit')).output, '')
  assert.match((await app.cli('check')).output, /^0 errors and 0 warnings/)
})

test('an existing app in CommonJS keeps its server, scripts and versions, and can serve a resource', async (t) => {
  const manifest = { scripts: { start: 'node src/main.js' }, dependencies: { fastify: '5.6.0' } }
  const main = (lines: string) => `import Fastify from 'fastify'
    const fastify = Fastify()
    ${lines}
    fastify.listen({ port: 0, host: '127.0.0.1' }).then((address) => console.log('Listening on', address))`
  const app = scratchApp(t, { 'package.json': JSON.stringify(manifest, null, '\t'), 'src/main.ts': main('') })

  assert.match((await app.cli('install')).stdout, /In src\/main\.ts, import magicResource/)
  assert.equal(app.has('server.ts'), false)
  assert.match(app.read('package.json'), /^\t"scripts"/m)
  const { type, scripts, dependencies } = JSON.parse(app.read('package.json'))
  assert.deepEqual(
    [type, scripts.start, scripts.dev, dependencies.fastify],
    [undefined, 'node src/main.js', 'magic-resource dev src/main.ts', '5.6.0'],
  )

  app.write({
    'src/main.ts': main(`import magicResource from 'magic-resource'
      import { migrate } from '../db/migrate.js'
      fastify.register(magicResource).addHook('onReady', migrate)`),
  })
  await app.cli('generate', 'resource', 'books', 'title')
  assert.equal((await app.tool('tsc')).output, '')
  const origin = await serve(t, app.root, process.execPath, 'dist/src/main.js').origin()
  assert.equal((await fetch(`${origin}/books`)).status, 200)
})

test('a project that lacks the package is told how to get it, and asks npm for no such name', async (t) => {
  const app = scratchApp(t)
  assert.match((await app.cli('install')).stdout, /npm pack .*\n +npm install \.\/magic-resource-.*\.tgz/)
  assert.equal(JSON.parse(app.read('package.json')).dependencies['magic-resource'], undefined)
})

test('an app on Kysely 0.29 gets the migrator from where that version has it', async (t) => {
  const app = scratchApp(t, { 'package.json': JSON.stringify({ dependencies: { kysely: '^0.29.1' } }) })
  await app.cli('install')
  assert.match(app.read('db/migrate.ts'), /Migrator \} from 'kysely\/migration'/)
})

test('the password of --database is in .env alone, which git ignores', async (t) => {
  const app = scratchApp(t, { '.env': 'PORT=4000' })
  const url = 'postgres://ann:hunter2$%23@localhost/shop'
  const { status, output } = await app.cli('install', '--database', url)
  assert.equal(status, 0)
  assert.equal(app.read('.env'), `PORT=4000\nDATABASE_URL='${url}'\n`)
  await app.run('git', 'init')
  await app.run('git', 'add', '.')
  assert.match((await app.run('git', 'grep', '--cached', '-l', 'DATABASE_URL')).stdout, /db\/database\.ts/)
  assert.equal((await app.run('git', 'grep', '--cached', 'hunter2')).output, '')
  assert.doesNotMatch(output, /hunter2/)

  await app.run('git', 'add', '--force', '.env')
  assert.match((await app.cli('install', '--database', `${url}2`)).stderr, /git tracks \.env/)
})

test('a --database that cannot be used writes nothing, and its password is not repeated', async (t) => {
  const app = scratchApp(t)
  const cases = [
    [['--database', 'mssql://ann:hunter2@localhost/shop'], /takes a URL such as/],
    [['--database', 'postgres://ann:hunter2#@localhost/shop'], /write # as %23/],
    [['--database', 'shop.sqlite'], /There is no file shop\.sqlite/],
    [['--database', 'package.json'], /not a SQLite database/],
    [['postgres://ann:hunter2@localhost/shop'], /one argument too many/],
  ] as const
  for (const [args, message] of cases) {
    const { status, output } = await app.cli('install', ...args)
    assert.equal(status, 2)
    assert.match(output, message)
    assert.doesNotMatch(output, /hunter2/)
  }
  assert.deepEqual(readdirSync(app.root), ['node_modules', 'package.json'])
})

test('the server leaves a database without migrations as it is, and the tests never open it', async (t) => {
  const app = scratchApp(t)
  const file = join(app.root, 'shop.sqlite')
  const database = new Database(file)
  database.exec('create table notes (text)')
  database.close()
  const before = readFileSync(file)

  await app.cli('install', '--database', 'shop.sqlite')
  const server = serve(t, app.root, join(repository, 'node_modules/.bin/tsx'), 'server.ts')
  assert.match(await (await fetch(await server.origin())).text(), /<h1>Overview<\/h1>/)
  await server.stop()

  await app.cli('generate', 'resource', 'books', 'title')
  const tests = ['test/home.test.ts', 'test/books_crud.test.ts']
  const tsx = join(repository, 'node_modules/.bin/tsx')
  for (const setting of ['NODE_ENV=', 'NODE_ENV=test']) {
    const { output } = await app.run('env', setting, tsx, '--test', '--test-reporter=tap', ...tests)
    assert.match(output, /# pass 3\n# fail 0/)
  }
  assert.deepEqual(readFileSync(file), before)
})

test('an app without sign-in refuses HOST=0.0.0.0, and its absolute URLs start with APP_URL', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  app.write({ 'app/views/home/index.tsx': viewFile(`return <p>{r.urlTo('index')}</p>`) })
  const start = (...settings: string[]) =>
    serve(
      t,
      app.root,
      'env',
      'APP_URL=https://shop.example',
      ...settings,
      join(repository, 'node_modules/.bin/tsx'),
      'server.ts',
    ).origin()
  await assert.rejects(start('HOST=0.0.0.0'), /\bhosts\b/)
  assert.match(await (await fetch(await start())).text(), /<p>https:\/\/shop.example\/<\/p>/)
})

test('under NODE_ENV=test, the server refuses to use memory in place of a database', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  const start = (...settings: string[]) =>
    serve(
      t,
      app.root,
      'env',
      'NODE_ENV=test',
      ...settings,
      join(repository, 'node_modules/.bin/tsx'),
      'server.ts',
    ).origin()
  await assert.rejects(start('DATABASE_URL=shop.sqlite'), /NODE_ENV=test keeps all data in memory/)
  app.write({ 'storage/app.sqlite': '' })
  await assert.rejects(start(), /NODE_ENV=test keeps all data in memory/)
  assert.equal((await fetch(await start('DATABASE_URL=:memory:'))).status, 200)
})
