import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { defineRoutes } from 'magic-resource'
import { buildApp } from '../../support/app.js'
import { echoControllers, targetOf } from './echo-app.js'

const cases = readFileSync(new URL('../../fixtures/routing/cases.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line, (_key, value) => (value?.$regex ? new RegExp(value.$regex) : value)))

function replay(mapper, calls) {
  for (const [name, ...args] of calls) {
    mapper[name](...args.map((arg) => (arg.do ? () => replay(mapper, arg.do) : arg)))
  }
}

for (const { name, draw, refused, routes: table, requests, paths } of cases) {
  test(`routes as Rails does: ${name}`, async (t) => {
    const routes = defineRoutes((mapper) => replay(mapper, draw))
    if (refused) return assert.rejects(buildApp(t, { routes }), { code: 'FST_MAGIC_INVALID_ROUTE' })

    const app = await buildApp(t, { routes, controllers: echoControllers(table.map((row) => row[3])) })
    assert.deepEqual(
      app.magicResource.routes.map((route) => [
        route.name ?? null,
        route.methods.join('|'),
        route.path,
        targetOf(route),
      ]),
      table,
    )
    for (const [method, url, expected] of requests) {
      const response = await app.inject({ method, url })
      assert.deepEqual(response.statusCode === 404 ? null : response.json(), expected, `${method} ${url}`)
    }
    for (const [route, params, expected] of paths) {
      const build = () => app.magicResource.path(route, params)
      if (expected === null) assert.throws(build, { code: 'FST_MAGIC_INVALID_PATH_PARAM' })
      else assert.equal(build(), expected)
    }
  })
}
