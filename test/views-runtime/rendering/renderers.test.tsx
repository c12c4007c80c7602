import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { defineRoutes, R, useR } from 'magic-resource'
import { Component, createContext, Fragment, h, options } from 'preact'
import { useContext, useId, useState } from 'preact/hooks'
import { renderToString } from 'preact-render-to-string'
import { servers } from '../../../plugin/requests/server.js'
import { condensingRenderer } from '../../../views-runtime/rendering/condense.js'
import { plainRenderer } from '../../../views-runtime/rendering/renderer.js'
import { agency, Property } from '../../support/agency.js'
import { elements } from '../../support/html.js'

const words = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 8 }),
  fc.string({ unit: fc.constantFrom(...'<>&"\'= /a\n'), maxLength: 8 }),
)

const siteOf = (app) => servers.get(app.magicResource).app.site

/** Runs a test once for each renderer. It gets `agency` with that renderer in place. */
function rendererTest(name, run) {
  for (const [kind, renderer] of Object.entries({ plain: plainRenderer, condensing: condensingRenderer })) {
    test(`${kind} renderer: ${name}`, (t) =>
      run(async (given) => {
        const built = await agency(t, given)
        Object.assign(siteOf(built.app), { renderer })
        return built
      }))
  }
}

rendererTest("a view's JSX gives the very HTML that Preact alone gives", async (start) => {
  const Own = ({ children }) => <i>{children}</i>
  const Depth = createContext(0)
  const Deeper = ({ children }) => <Depth.Provider value={useContext(Depth) + 1}>{children}</Depth.Provider>
  function Counting({ children }) {
    const [count, setCount] = useState(0)
    if (count < 2) setCount(count + 1)
    return [count, useContext(Depth), children]
  }
  function Legacy({ children }, { mark = '' }) {
    this.getChildContext = () => ({ mark: `${mark}!` })
    return [mark, children]
  }
  class Boxed extends Component {
    render() {
      return <b>{this.props.children}</b>
    }
  }
  const type = fc.constantFrom(
    ...'div a td button label pre textarea select option svg br img input title form x-y'.split(' '),
    ...[Fragment, Own, Deeper, Counting, Legacy, Boxed, Depth.Provider],
  )
  const name = fc.constantFrom(
    ...'class className for htmlFor style value hidden draggable contenteditable spellcheck download'.split(
      ' ',
    ),
    ...'tabIndex aria-hidden data-x onclick onClick key ref xlink:href a"b'.split(' '),
  )
  const value = fc.oneof(
    words,
    fc.boolean(),
    fc.double(),
    fc.constantFrom(null, undefined, 0, 1n, () => {}),
  )
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      value,
      fc.constantFrom({ type: 'script', props: {} }),
      fc.array(tie('tree'), { maxLength: 3 }),
      {
        weight: 4,
        arbitrary: fc
          .tuple(type, fc.dictionary(name, value, { maxKeys: 2 }), tie('tree'))
          .map(([tag, props, children]) => h(tag, props, children)),
      },
    ),
  }))

  const { html } = await start({ views: { 'properties/_any': ({ jsx }) => jsx } })
  const property = fc.asyncProperty(tree, async (jsx) => {
    const page = await html('/properties', () => <R.Render view="any" jsx={jsx} />)
    assert.equal(page, renderToString(<Fragment>{jsx}</Fragment>))
  })
  await fc.assert(property, { seed: 7, numRuns: 3000 })
})

rendererTest("a row's links lead where r.pathTo does, whatever the ids", async (start) => {
  const routes = defineRoutes(({ resources, scope, get, collection, member }) => {
    resources('properties', () => {
      collection(() => get('404', { action: 'index' }))
      member(() => get('publish', { path: "q&a's" }))
      resources('viewings', { constraints: { id: /[a-z\d.]+/ } })
    })
    scope('(:locale)', { locale: /de/ }, () => resources('users'))
  })
  const targets = [
    'properties#show',
    'properties#publish',
    'properties#destroy',
    'viewings#edit',
    'users#show',
  ]
  const views = {
    'properties/_links': ({ record, to }) => (
      <R.LinkTo of={record} to={to} {...(record.property_id > 9 && { label: 'Go', class: 'a"b' })} />
    ),
  }
  const { html } = await start({ routes, views })

  const id = fc.oneof(fc.nat(), fc.constantFrom(404, 'new', 'a.b', '-1', '', '..'), fc.uuid(), words)
  const link = fc.tuple(fc.constantFrom('/properties', '/de/users'), fc.constantFrom(...targets), id, id)
  const property = fc.asyncProperty(link, async ([url, to, id, property_id]) => {
    const of = { id, property_id }
    async function outcome(action) {
      try {
        const [element] = elements(await html(url, action), '*').slice(3)
        return element.href ?? element.formaction
      } catch (error) {
        return error.code
      }
    }
    assert.equal(
      await outcome(({ r }) => r('properties').render('properties/links', { record: of, to })),
      await outcome(({ r }) => (
        <a href={r(of).pathTo(to, { id: of.id, ...(to === 'viewings#edit' && { property_id }) })}>Plain</a>
      )),
    )
  })
  await fc.assert(property, { seed: 11, numRuns: 600 })
})

rendererTest(
  'rows render in order, each with its own record and hooks, whether or not they hold components',
  async (start) => {
    const Theme = createContext('none')
    const order: string[] = []
    function Inner() {
      const { id } = useR().resource
      order.push(`inner ${id}`)
      return <b>{id}</b>
    }
    function Row({ resource }) {
      const [first] = useState(resource.id)
      order.push(`row ${resource.id}`)
      return (
        <p id={useId()}>
          {useContext(Theme)} {first} {useR().resource.id}{' '}
          {resource.id % 2 === 1 && resource.id > 1 && <Inner />}
        </p>
      )
    }
    const { html } = await start({ views: { 'properties/_row': Row } })
    const page = await html('/properties', ({ r }) => {
      r.resources = [1, 2, 3, 4, 5].map((id) => new Property({ id }))
      return (
        <Theme.Provider value="dark">
          <R.RenderCollection view="row" />
        </Theme.Provider>
      )
    })
    const rows = elements(page, 'p')
    assert.deepEqual(
      rows.map(({ text }) => text.trim()),
      ['dark 1 1', 'dark 2 2', 'dark 3 3 3', 'dark 4 4', 'dark 5 5 5'],
    )
    assert.equal(new Set(rows.map(({ id }) => id)).size, 5)
    assert.deepEqual(order, ['row 1', 'row 2', 'row 3', 'inner 3', 'row 4', 'row 5', 'inner 5'])
  },
)

rendererTest('links and the table have one markup, and locals may be named key or ref', async (start) => {
  const views = {
    'properties/_links': ({ key, ref }) => [
      key,
      ref,
      <R.LinkTo to="edit" class="a" />,
      <R.LinkTo to="destroy" title="<">
        Drop
      </R.LinkTo>,
    ],
  }
  const { html } = await start({ views })
  const loft = new Property({ id: 1, name: 'Loft' })
  const page = await html('/properties', ({ r }) =>
    r(loft).render('properties/links', { key: 'k', ref: 'r' }),
  )
  assert.match(
    page,
    /^kr<a href="\/properties\/1\/edit" class="a">Edit<\/a><button type="submit" form="mr-verb-form" formaction="\/properties\/1" name="_method" value="delete" data-confirm="[^"]+" title="&lt;">Drop<\/button><form/,
  )
  const table = await html('/properties', () => <R.Table of={[loft]} />)
  assert.deepEqual(
    elements(table, 'td')
      .map(({ text }) => text)
      .at(-1),
    'EditDelete',
  )
})

test('the condensing renderer is chosen with the installed Preact', async (t) => {
  const { app } = await agency(t)
  assert.deepEqual([siteOf(app).renderer === condensingRenderer, app.logs], [true, []])
})

test('where Preact writes other HTML than expected, it renders the pages alone, and the log says so', async (t) => {
  // An add-on that changes elements as Preact reaches them, which the condensing renderer would pass by.
  const { __b: before } = options
  options.__b = (vnode) => {
    if (vnode.type === 'a') vnode.props = { ...vnode.props, rel: 'noopener' }
    before?.(vnode)
  }
  t.after(() => Object.assign(options, { __b: before }))
  const { app, html } = await agency(t, {
    views: { 'users/_menu': () => <R.LinkTo to="index" label="All" /> },
  })
  assert.equal(
    await html('/users', () => <R.Render view="menu" />),
    '<a href="/users" rel="noopener">All</a>',
  )
  assert.match(app.logs[0].msg, /left to Preact alone/)
})
