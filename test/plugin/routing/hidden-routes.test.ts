import assert from 'node:assert/strict'
import { test } from 'node:test'
import type { RouteOptions } from 'magic-resource'
import { hiddenRoutes } from '../../../plugin/routing/hidden-routes.js'
import { drawTable } from './echo-app.js'

type Line = [path: string, options?: RouteOptions]

const rows: [boolean, Line, Line][] = [
  [true, ['photos/:id'], ['photos/poll']],
  [true, ['photos/:id'], ['photos/:slug', { slug: /\d+/, constraints: { subdomain: 'a' } }]],
  [true, ['photos/:id', { id: /[a-z]+/ }], ['photos/poll']],
  [true, ['photos/:id', { id: /\d+/ }], ['photos/:n', { n: /\d+/ }]],
  [true, ['(:locale)/about'], ['about']],
  [true, ['*path'], ['a/:b/*c']],
  [false, ['photos/poll'], ['photos/:id']],
  [false, ['photos/:id', { id: /\d+/ }], ['photos/poll']],
  [false, ['photos/:id'], ['photos/:id', { id: /[^/]+/ }]],
  [false, ['photos/:id', { constraints: () => true }], ['photos/poll']],
  [false, ['photos/:id', { format: false }], ['photos/poll']],
  [false, ['photos/:id'], ['photos/poll', { via: ['get', 'post'] }]],
  [false, ['about'], ['(:locale)/about']],
  [false, [':slug'], ['*path']],
  [false, ['*path'], ['/']],
]

for (const [isHidden, ...lines] of rows) {
  const [earlier, later] = lines.map(([path, options = {}]) => [path, ...Object.keys(options)].join(' with '))
  test(`${earlier} ${isHidden ? 'hides' : 'does not hide'} ${later}`, () => {
    const table = drawTable(({ match }) => {
      for (const [path, options] of lines) match(path, { to: 'pages#show', via: 'get', ...options })
    })
    const [hiddenBy, route] = table.routes
    assert.deepEqual(hiddenRoutes(table), isHidden ? [{ route, hiddenBy }] : [])
  })
}

test('nested resources hide none of their own routes', () => {
  const table = drawTable(({ resources, resource }) => resources('posts', () => resource('cover')))
  assert.deepEqual(hiddenRoutes(table), [])
})
