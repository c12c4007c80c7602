import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R, useR } from 'magic-resource'
import { createContext } from 'preact'
import { renderToStringAsync } from 'preact-render-to-string'
import { agency } from '../../support/agency.js'
import { text } from '../../support/html.js'

// Where nothing has imported `preact/hooks`, components are called without telling Preact's hooks.

const page = () => {}
const Theme = createContext('none')
const Themed = () => <Theme.Consumer>{(theme) => theme}</Theme.Consumer>

test("a form keeps the app's contexts after a component has started an asynchronous render", async (t) => {
  function Starter() {
    renderToStringAsync(<p />)
    return null
  }
  const Both = () => [<Starter />, <R.FormFor to="create">{() => <Themed />}</R.FormFor>]
  const views = {
    'layouts/_providers': ({ children }) => <Theme.Provider value="dark">{children}</Theme.Provider>,
    'users/index': Both,
  }
  const { html } = await agency(t, { views, defaultViews: false })
  assert.equal(text(await html('/users', page)), 'dark')
  assert.equal(text(await html('/users', () => <Both />)), 'dark')
  assert.throws(useR, { code: 'FST_MAGIC_OUTSIDE_VIEW' })
})

test('a component that suspends is a clear error, and leaves no r behind', async (t) => {
  function Suspending(): null {
    throw Promise.resolve()
  }
  const { html } = await agency(t, { views: { 'users/index': () => <Suspending /> } })
  await assert.rejects(html('/users', page), /suspends is async/)
  assert.throws(useR, { code: 'FST_MAGIC_OUTSIDE_VIEW' })
})

test('r is an ordinary function, in a controller and in a view', async (t) => {
  const seen: unknown[] = []
  const note = ({ r }) =>
    void seen.push([r instanceof Function, r.name, r.call(null, 'properties').resourceName])
  const { html } = await agency(t, { views: { 'users/index': note } })
  await html('/users', note)
  assert.deepEqual(seen, Array(2).fill([true, 'r', 'properties']))
})
