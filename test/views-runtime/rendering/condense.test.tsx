import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { defineRoutes, R, useR } from 'magic-resource'
import { Component, createContext, Fragment, h } from 'preact'
import { useContext, useId, useState } from 'preact/hooks'
import { renderToString } from 'preact-render-to-string'
import { agency, Property } from '../../support/agency.js'
import { elements } from '../../support/html.js'

const words = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 8 }),
  fc.string({ unit: fc.constantFrom(...'<>&"\'= /a\n'), maxLength: 8 }),
)

test("a view's JSX gives the very HTML that Preact alone gives", async (t) => {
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

  const { html } = await agency(t, { views: { 'properties/_any': ({ jsx }) => jsx } })
  const property = fc.asyncProperty(tree, async (jsx) => {
    const page = await html('/properties', () => <R.Render view="any" jsx={jsx} />)
    assert.equal(page, renderToString(<Fragment>{jsx}</Fragment>))
  })
  await fc.assert(property, { seed: 7, numRuns: 3000 })
})

test("a row's links lead where r.pathTo does, whatever the ids", async (t) => {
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
  const { html } = await agency(t, { routes, views })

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

test('rows render in order, each with its own record and hooks, whether or not they hold components', async (t) => {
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
  const { html } = await agency(t, { views: { 'properties/_row': Row } })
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
})
