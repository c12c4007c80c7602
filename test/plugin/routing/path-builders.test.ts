import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { pathBuilder, templateBuilder } from '../../../plugin/routing/building/path-builder.js'
import { drawTable } from './echo-app.js'

test('the builder that fills templates gives the paths and refusals of the plain one', () => {
  const { routes, index } = drawTable(({ resources, scope, get }) => {
    get('posts/404', { to: 'pages#missing' })
    resources('posts', () => resources('comments', { constraints: { id: /\d+/ } }))
    scope('(:locale)', { locale: /de|en/ }, () => resources('users'))
    get('archive/:year(/:month)', { to: 'posts#archive' })
  })
  assert.ok(routes.filter((route) => route.template()).length > 10)
  const value = fc.oneof(
    fc.constantFrom(undefined, '1', '404', 'new', 'de', 'a-b', 'a.b', '', 'json'),
    fc.string(),
  )
  const property = fc.property(fc.constantFrom(...routes), fc.tuple(value, value, value), (route, given) => {
    const values = given.slice(0, route.params.length)
    const plain = pathBuilder(route, index.overlapping(route))
    assert.deepEqual(templateBuilder(route.template(), plain)(values), plain(values))
  })
  fc.assert(property, { seed: 5, numRuns: 5000 })
})
