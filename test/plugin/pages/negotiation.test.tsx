import assert from 'node:assert/strict'
import { test } from 'node:test'
import { agency } from '../../support/agency.js'

const options = { views: { 'users/index': () => 'page' }, defaultViews: false }

const statuses = {
  'text/html;q=0, application/json': 406,
  'text/html; Q=0.000, */*': 406,
  'text/*;q=0, */*': 406,
  '*/*;q=0': 406,
  'text/html-sandboxed': 406,
  'application/json': 406,
  '*/*;q=0, TEXT/HTML;level=1;q=0.001': 200,
  'application/json, text/*;q=0.1': 200,
  'text/vnd.turbo-stream.html, text/html, application/xhtml+xml': 200,
  '*/*': 200,
  '': 200,
}

test('a page or a fragment goes only to a client that takes HTML, and says that Accept decided', async (t) => {
  const { respond } = await agency(t, options)
  for (const [accept, status] of Object.entries(statuses)) {
    for (const action of [() => {}, () => <p />]) {
      const { statusCode, headers } = await respond({ url: '/users', headers: { accept } }, action)
      assert.deepEqual([statusCode, headers.vary], [status, 'Accept'], accept)
      assert.match(String(headers['content-type']), status === 200 ? /html/ : /json/, accept)
    }
  }
})

test('a format in the URL decides alone', async (t) => {
  const { respond } = await agency(t, options)
  const { body, headers } = await respond(
    { url: '/users.html', headers: { accept: 'text/html;q=0' } },
    () => {},
  )
  assert.deepEqual([body, headers.vary], ['page', undefined])
})

test('an error is JSON for a client that would rather have that', async (t) => {
  const { respond } = await agency(t, options)
  const request = { url: '/users/1', headers: { accept: 'application/json, text/html;q=0.1' } }
  const response = await respond(request, ({ r }) => Object.assign(r, { resource: null }))
  assert.equal(response.json().code, 'FST_MAGIC_NOT_FOUND')
})
