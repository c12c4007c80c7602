import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R } from 'magic-resource'
import { agency } from '../../support/agency.js'

const views = {
  'layouts/application': ({ r, children }) => (
    <html lang={r.locale}>
      <title>{r.title}</title>
      <body>{children}</body>
    </html>
  ),
  'layouts/search': ({ children, note }) => (
    <main>
      {children}
      {note}
    </main>
  ),
  'resources/index': ({ r, note }) => {
    r.title = 'A < B'
    return (
      <p>
        {r.resourceContext}
        {note}
      </p>
    )
  },
  'users/show': () => (
    <html lang="en">
      <body>
        <R.LinkTo to="destroy" confirm={false} />
      </body>
    </html>
  ),
}

test('a page sits in the layout of its context, or else in application, and sets the title', async (t) => {
  const { html } = await agency(t, { views })
  assert.equal(await html('/homes', () => {}), '<main><p>search</p></main>')
  assert.equal(
    await html('/users', () => {}),
    '<!DOCTYPE html><html lang="en"><title>A &lt; B</title><body><p>crud</p></body></html>',
  )
})

test('r.renderPage sends another page, with a status, locals and a layout', async (t) => {
  const { html, respond } = await agency(t, { views })
  const page = (pattern, options) => (request) => request.r.renderPage(pattern, options)
  const { statusCode, body } = await respond(
    '/users/1',
    page('index', { status: 422, locals: { note: '!' }, layout: 'search' }),
  )
  assert.deepEqual([statusCode, body], [422, '<main><p>crud!</p>!</main>'])
  assert.equal(await html('/users/1', page('index', { layout: false })), '<p>crud</p>')
  assert.equal(await html('/properties/1', page('::search/index', {})), '<main><p>search</p></main>')
  await assert.rejects(html('/users', page('index', { layout: 'serch' })), /Did you mean "search"/)
  await assert.rejects(
    html('/users', page('index', { note: '!' })),
    /The options are: status, locals, layout/,
  )
})

test('a page that is a whole document gets no layout, and its hidden form goes inside the body', async (t) => {
  const { html } = await agency(t, { views })
  assert.match(
    await html('/users/1', () => {}),
    /^<!DOCTYPE html><html lang="en"><body><button.*<\/form><\/body><\/html>$/,
  )
})
