import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R, useR } from 'magic-resource'
import { createContext } from 'preact'
import { useContext, useId } from 'preact/hooks'
import { renderToString, renderToStringAsync } from 'preact-render-to-string'
import { agency, User } from '../../support/agency.js'
import { elements, text, unstamped } from '../../support/html.js'

const page = () => {}
const browser = { url: '/users', headers: { accept: 'text/html' } }
const Theme = createContext('none')
const Themed = () => useContext(Theme)

test('useId is distinct across the page, its forms, printed partials and the layout, and alike for each request', async (t) => {
  const Id = () => <i id={useId()} />
  const views = {
    'layouts/application': ({ children }) => [<Id />, children],
    'users/_id': () => <i id={useId()} />,
    'users/index': ({ r }) => [
      <Id />,
      <R.FormFor to="create">{(f) => [<Id />, <f.Submit children={<Id />} />]}</R.FormFor>,
      <R.RenderCollection of={[new User({ id: 1 }), new User({ id: 2 })]} view="users/id" />,
      <div dangerouslySetInnerHTML={{ __html: String(r.render('id')) }} />,
    ],
  }
  const { html } = await agency(t, { views })
  const first = await html('/users', page)
  assert.equal(new Set(elements(first, 'i').map(({ id }) => id)).size, 7)
  assert.equal(unstamped(await html('/users', page)), unstamped(first))
})

test('layouts/_providers runs once for a request, around the page, the layout, fragments and error pages', async (t) => {
  let runs = 0
  const views = {
    'layouts/_providers': ({ r, children }) => (
      <Theme.Provider value={`${r.action}${++runs}`}>{children}</Theme.Provider>
    ),
    'layouts/application': ({ children }) => [<Themed />, ' ', children],
    'users/_themed': Themed,
    'users/index': ({ r }) => [
      <Themed />,
      ` ${r.render('themed')} `,
      <R.FormFor to="create">{() => <Themed />}</R.FormFor>,
    ],
    'errors/default': Themed,
  }
  const { html, respond, app } = await agency(t, { views })
  assert.equal(text(await html('/users', page)), 'index1 index1 index1 index1')
  assert.equal(await html('/users/1', () => <Themed />), 'show2')
  assert.equal(
    (await respond(browser, ({ r }) => Object.assign(r, { resource: null }))).body,
    'index3 index3',
  )
  assert.deepEqual(app.logs, [])
})

test('providers that throw give the error page, and those with markup a warning', async (t) => {
  let Providers = (_props): unknown => assert.fail('no theme')
  const views = { 'layouts/_providers': (props) => Providers(props), 'users/index': Themed }
  const { respond, app } = await agency(t, { views })
  const { statusCode, body } = await respond(browser, page)
  assert.deepEqual([statusCode, text(body, 'h1')], [500, 'Something went wrong'])

  Providers = ({ children }) => <div>{children}</div>
  assert.equal((await respond(browser, page)).statusCode, 200)
  assert.match(
    app.logs.at(-1)?.msg ?? '',
    /_providers must render its children inside providers, and no markup/,
  )
})

test('a component keeps its r and its contexts after it has called renderToString, even in vain', async (t) => {
  const Nested = () => renderToString(<Themed />)
  const Broken = () => assert.fail('broken')
  function Mail() {
    const inner = renderToString(<Nested />)
    assert.throws(() => renderToString(<Broken />), /broken/)
    const r = useR()
    return [`${inner} ${r.resourceName} `, <R.FormFor to="create">{() => <Themed />}</R.FormFor>]
  }
  const { html } = await agency(t)
  const result = await html('/users', () => (
    <Theme.Provider value="dark">
      <Mail />
    </Theme.Provider>
  ))
  assert.equal(text(result), 'none users dark')
})

test('no r is left behind by an asynchronous render that a view has started', async (t) => {
  let later: Promise<string> | undefined
  function Starter() {
    later = renderToStringAsync(<Themed />)
    return null
  }
  const { html } = await agency(t)
  await html('/users', () => <Starter />)
  assert.equal(await later, 'none')
  assert.throws(useR, { code: 'FST_MAGIC_OUTSIDE_VIEW' })
})

test('a view renders 150,000 elements that are left to Preact', async (t) => {
  const views = { 'users/index': () => Array.from({ length: 150_000 }, () => <br />) }
  const { html } = await agency(t, { views, defaultViews: false })
  assert.ok((await html('/users', page)) === '<br/>'.repeat(150_000))
})

test('JSON that is shaped like an element never becomes markup', async (t) => {
  const shaped = JSON.parse('{ "constructor": null, "type": "b", "props": { "children": "x" }, "__v": 1 }')
  const views = { 'users/index': () => [<p>{shaped}</p>, <pre>{shaped}</pre>] }
  const { html } = await agency(t, { views, defaultViews: false })
  assert.equal(await html('/users', page), '<p></p><pre></pre>')
})
