import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { defineRoutes } from 'magic-resource'
import { buildApp } from '../../support/app.js'
import { appFolderWith } from '../../support/files.js'

const run = promisify(execFile)
const bin = (name) => join(import.meta.dirname, '../../../node_modules/.bin', name)

const files = {
  'config/routes.ts': `import { defineRoutes } from 'magic-resource'
    export default defineRoutes(({ draw }) => draw('people'))`,
  'config/routes/people.ts': `import { defineRoutes } from 'magic-resource'
    export default defineRoutes(({ resources }) => resources('users', { only: 'index' }))`,
  'config/magic-resource.ts': `export default { defaultLocale: 'de', prefix: '/app' }`,
  'config/locales/de/users.yml': 'de:\n  users:\n    hello: Hallo',
  'app/controllers/users/crud_controller.ts': `import { defineController } from 'magic-resource'
    export default defineController({ index({ r }) { r.resources = [{ name: 'Ann' }] } })`,
  'app/controllers/users/crud_controller.test.ts': `throw new Error('tests are not loaded')`,
  'app/views/layouts/application.ts': `export default ({ children }) => ['[', children, ']']`,
  'app/views/users/crud/index.ts': `export default ({ r }) => r.renderCollection('row')`,
  'app/views/users/_row.ts': `export default ({ r, resource }) => [r.t('hello'), ' ', resource.name]`,
}

const program = {
  ...files,
  'server.ts': `import Fastify from 'fastify'
    import magicResource from 'magic-resource'
    console.log((await Fastify().register(magicResource).inject('/app/users')).body)`,
  'tsconfig.json': JSON.stringify({
    compilerOptions: { module: 'nodenext', target: 'es2023', outDir: 'dist', rootDir: '.', noCheck: true },
  }),
}

test('without options, everything is found below the working directory, as source or compiled', async (t) => {
  const cwd = appFolderWith(t, program)
  const env = { ...process.env, TSX_TSCONFIG_PATH: join(cwd, 'tsconfig.json') }
  assert.equal((await run(bin('tsx'), ['server.ts'], { cwd, env })).stdout, '[Hallo Ann]\n')
  await run(bin('tsc'), [], { cwd })
  assert.equal((await run(process.execPath, ['dist/server.js'], { cwd })).stdout, '[Hallo Ann]\n')
})

test('an option of register replaces the files, and wins over the config file', async (t) => {
  const root = appFolderWith(t, files)
  const page = async (options, url = '/app/users') =>
    (await (await buildApp(t, { root, ...options })).inject(url)).body
  assert.equal(await page({ prefix: '/other' }, '/other/users'), '[Hallo Ann]')
  assert.equal(await page({ locales: { de: { users: { hello: 'Moin' } } } }), '[Moin Ann]')
  assert.equal(await page({ views: { 'users/index': () => 'given' }, defaultViews: false }), 'given')
  assert.equal(await page({ controllers: { 'users::crud': { index: () => 'given' } } }), 'given')
})

test('any part may be absent', async (t) => {
  const app = await buildApp(t, { root: appFolderWith(t, {}) })
  assert.deepEqual(app.magicResource.routes, [])
})

const faults = [
  [
    'config/routes.ts',
    'export const routes = 1',
    /routes\.ts has no default export\. Write: export default defineRoutes/,
  ],
  ['config/magic-resource.ts', 'export default { magik: 1 }', /"magik" in .*config\/magic-resource\.ts/],
  ['app/controllers/users/crud_controller.ts', 'export default class {}', /crud_controller\.ts is wrong/],
  ['app/views/users/crud/index.eta', '', /Both .*index\.ts and .*index\.eta/],
] as const

for (const [file, content, message] of faults) {
  test(`a wrong ${file} stops the boot, naming the file`, async (t) => {
    await assert.rejects(buildApp(t, { root: appFolderWith(t, { ...files, [file]: content }) }), { message })
  })
}

test('a view without a default export is an error, not a step to the next place', async (t) => {
  const root = appFolderWith(t, { ...files, 'app/views/users/crud/_row.ts': 'export const Row = () => null' })
  const { message } = (await (await buildApp(t, { root })).inject('/app/users')).json()
  assert.match(message, /crud\/_row\.ts.*default export/)
})

test('a link that leads nowhere does not stop the boot', async (t) => {
  const root = appFolderWith(t, files)
  symlinkSync(join(root, 'gone'), join(root, 'config/credentials'))
  const app = await buildApp(t, { root })
  assert.equal((await app.inject('/app/users')).body, '[Hallo Ann]')
})

test('a controller under a wrong file name stops the boot, because its hooks would not run', async (t) => {
  const { 'app/controllers/users/crud_controller.ts': controller, ...rest } = files
  for (const path of [
    'users_controller',
    'users/crud-controller',
    'users/crudController',
    'users/crud',
    'user/crud_controller',
  ]) {
    const root = appFolderWith(t, { ...rest, [`app/controllers/${path}.ts`]: controller })
    await assert.rejects(
      buildApp(t, { root }),
      /Move it to app\/controllers\/users\/crud_controller\.ts/,
      path,
    )
  }
})

test("an app's modules are imported one after the other, so that hundreds fit into memory", async (t) => {
  const model = `import { setTimeout } from 'node:timers/promises'
    globalThis.loading.push('begins')
    await setTimeout(20)
    globalThis.loading.push('ends')`
  const root = appFolderWith(t, { 'app/models/a.mjs': model, 'app/models/b.mjs': model })
  const { loading } = Object.assign(globalThis, { loading: [] })
  await buildApp(t, { root, routes: defineRoutes(() => {}) })
  assert.deepEqual(loading, ['begins', 'ends', 'begins', 'ends'])
})
