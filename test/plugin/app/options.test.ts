import assert from 'node:assert/strict'
import { test } from 'node:test'
import Fastify from 'fastify'
import magicResource, { defineRoutes } from 'magic-resource'
import { buildApp } from '../../support/app.js'

const mistakes = [
  [{ defaultLocal: 'de' }, /no option "defaultLocal".*Did you mean "defaultLocale"/],
  [{ colour: 'red' }, /The options are: root, routes/],
  [{ magic: 'ful' }, /'none', 'try', or 'full'.*Did you mean "full"/],
  [{ disableContentForHelper: true }, /'exception', 'warning', or false/],
  [{ routes: () => {} }, /the result of defineRoutes/],
  [{ controllers: { users: {} } }, /resource::context/],
  [{ views: { index: () => null } }, /resource\/name/],
  [{ views: { 'users/index': '<p>' } }, /a component/],
  [{ locales: { users: {} } }, /a language tag/],
  [{ locales: 'nowhere' }, /nowhere, which does not exist/],
  [{ locales: { en: { users: { days: () => 7 } } } }, /en\.users\.days.*Write a string/],
  [{ root: 'nowhere' }, /nowhere, which does not exist/],
  [{ models: [class User {}] }, /defineModel/],
  [{ defaultLocale: 'German' }, /such as 'de' or 'de-CH'/],
  [{ locale: 'de' }, /locale must be a function/],
  [{ defaultFormType: 'simpel' }, /Did you mean "simple"/],
  [{ csrf: { trustedOrigins: ['https://example.com/'] } }, /an origin without a path/],
  [{ limits: { field: 5 } }, /Did you mean "fields"/],
  [{ limits: { depth: 0 } }, /limits\.depth must be a whole number above 0/],
  [{ navigation: ['index'] }, /such as 'properties#index'/],
] as const

for (const [options, message] of mistakes) {
  test(`a wrong option stops the boot: ${message.source}`, async (t) => {
    await assert.rejects(buildApp(t, options), { code: /^FST_MAGIC_/, message })
  })
}

const routes = defineRoutes(({ resources }) => resources('users', { only: 'index' }))
const views = { 'users/index': ({ r }) => `${r.resourceContext} ${r.pathTo('index')}` }

test('defaultContext is the context of a route that names none', async (t) => {
  const app = await buildApp(t, { routes, views, defaultViews: false, defaultContext: 'browse' })
  assert.equal((await app.inject('/users')).body, 'browse /users')
})

test('the plugin can be registered once in each plugin of the app, but not twice in one', async (t) => {
  const options = { root: import.meta.dirname, routes, views, defaultViews: false }
  const app = Fastify()
  t.after(() => app.close())
  for (const prefix of ['/a', '/b'])
    app.register(async (scope) => void (await scope.register(magicResource, options)), { prefix })
  assert.deepEqual(
    [(await app.inject('/a/users')).body, (await app.inject('/b/users')).body],
    ['crud /a/users', 'crud /b/users'],
  )

  await assert.rejects(buildApp(t, {}, { after: (server) => server.register(magicResource) }), {
    code: 'FST_MAGIC_ALREADY_REGISTERED',
  })
})
