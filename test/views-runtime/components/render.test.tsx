import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R, useR } from 'magic-resource'
import { Component, createContext } from 'preact'
import { useContext, useState } from 'preact/hooks'
import { agency, Property, User } from '../../support/agency.js'

function Where() {
  const r = useR()
  return `[${r.resourceName}::${r.resourceContext} ${r.resource?.id}]`
}

const users = [new User({ id: 1 }), new User({ id: 2 })]

test('further props and the children are the locals of a partial', async (t) => {
  const views = {
    'users/_card': ({ resource, tone, children }) => (
      <p class={tone}>
        {resource.id}
        {children}
      </p>
    ),
  }
  const { html } = await agency(t, { views })
  const page = await html('/users/1', ({ r }) => {
    r.resource = users[0]
    return [
      <R.Render view="card" tone="loud">
        <b>!</b>
      </R.Render>,
      r.render('card', { tone: 'soft' }),
    ]
  })
  assert.equal(page, '<p class="loud">1<b>!</b></p><p class="soft">1</p>')
})

test('inside a partial its subject and context are the current ones, at any depth, and only there', async (t) => {
  const views = {
    'properties/_card': ({ resource }) => [
      <Where />,
      <R.Render of={resource.owner} view="users/card" />,
      <Where />,
    ],
    'users/_card': () => <R.Render view="::profile/badge" />,
    'users/_badge': () => (
      <i>
        <Where />
      </i>
    ),
  }
  const { html } = await agency(t, { views })
  const page = await html('/homes/5', ({ r }) => {
    r.resource = new Property({ id: 5, owner: users[0] })
    return <R.Render view="card" />
  })
  assert.equal(page, '[properties::search 5]<i>[users::profile 1]</i>[properties::search 5]')
})

test("the subject travels through the app's own providers, class components and hooks", async (t) => {
  const Theme = createContext('plain')
  class Box extends Component {
    render = () => this.props.children
  }
  class ClassView extends Component<{ resource: User }> {
    render() {
      return [this.props.resource.id, <Where />]
    }
  }
  function Row() {
    const [state] = useState('s')
    return (
      <Theme.Provider value="inner">
        <Box>
          {useContext(Theme)}
          {state}
          <R.Render view="class" />
        </Box>
      </Theme.Provider>
    )
  }
  const { html } = await agency(t, { views: { 'users/_row': Row, 'users/_class': ClassView } })
  const page = await html('/homes', () => (
    <Theme.Provider value="dark">
      <R.RenderCollection of={users} view="users/row" />
    </Theme.Provider>
  ))
  assert.equal(page, 'darks1[users::crud 1]darks2[users::crud 2]')
})

test('a collection renders its partial once an item, with the local index', async (t) => {
  const { html } = await agency(t, {
    views: { 'users/_row': ({ resource, index, end }) => `${index}:${resource.id}${end}` },
  })
  const list = (records) => (request) => {
    request.r.resources = records
    return [
      <R.RenderCollection view="row" end=";" empty={<p>None</p>} />,
      request.r.renderCollection('row', { end: '.' }),
    ]
  }
  assert.equal(await html('/users', list(users)), '0:1;1:2;0:1.1:2.')
  assert.equal(await html('/users', list([])), '<p>None</p>')
})

test('each item of a mixed collection gets the partial of its own resource', async (t) => {
  const views = { 'users/_row': () => 'user ', 'properties/_row': () => 'property ' }
  const { html } = await agency(t, { views, magic: 'full' })
  const page = await html('/users', () => <R.RenderCollection of={[new Property(), new User()]} view="row" />)
  assert.equal(page, 'property user ')
})

test('a collection that was never assigned is an error, and so is a gap in one', async (t) => {
  const { html } = await agency(t, { views: { 'users/_row': () => null } })
  await assert.rejects(
    html('/users', () => <R.RenderCollection view="row" />),
    { code: 'FST_MAGIC_NO_COLLECTION' },
  )
  await assert.rejects(
    html('/users', () => <R.RenderCollection of={[users[0], null]} view="users/row" />),
    {
      code: 'FST_MAGIC_INVALID_SUBJECT',
    },
  )
})

test("a new record comes from the collection's build() or the class, and joins no collection", async (t) => {
  const views = { 'users/_blank': ({ resource }) => `${resource.constructor.name} ${resource.role};` }
  const { html } = await agency(t, { views })
  const team = Object.assign([...users], { build: () => team[team.push(new User({ role: 'guest' })) - 1] })
  const page = await html('/homes', () =>
    [team, users, User, []].map((of) => <R.RenderCollectionBuild of={of} view="users/blank" />),
  )
  assert.equal(page, 'User guest;User undefined;User undefined;Object undefined;')
  assert.equal(team.length, 2)
})

test('an async view or component is an error', async (t) => {
  const Slow = (async () => <p>late</p>) as never as () => null
  const views = { 'users/_slow': Slow, 'users/_promised': () => Promise.resolve('late') }
  const { html } = await agency(t, { views })
  for (const jsx of [
    <R.Render view="slow" />,
    <R.Render view="promised" />,
    <div>
      <Slow />
    </div>,
  ]) {
    await assert.rejects(
      html('/users', () => jsx),
      { code: 'FST_MAGIC_ASYNC_VIEW' },
    )
  }
})

test('useR outside a view is an error, also after a view has failed', async (t) => {
  const { html } = await agency(t, { views: { 'users/_broken': () => assert.fail('broken') } })
  await assert.rejects(
    html('/users', () => <R.Render view="broken" />),
    /broken/,
  )
  assert.throws(useR, { code: 'FST_MAGIC_OUTSIDE_VIEW' })
})

test('a local cannot show another record than the one that links act on', async (t) => {
  const { html } = await agency(t, { views: { 'users/_card': ({ resource }) => resource.id } })
  const card =
    (resource) =>
    ({ r }) => {
      r.resource = users[0]
      return <R.Render view="card" resource={resource} />
    }
  await assert.rejects(html('/users/1', card(users[1])), { code: 'FST_MAGIC_RESERVED_LOCAL' })
  assert.equal(await html('/users/1', card(users[0])), '1')
  assert.equal(await html('/users/1', card(undefined)), '1')
})

test('a partial that is returned from a plain route says how to send it', async (t) => {
  const after = (server) => server.get('/plain', ({ r }) => r(users[0]).render('users/card'))
  const { app } = await agency(t, { views: { 'users/_card': () => 'card' } }, { after })
  assert.equal((await app.inject('/plain')).json().code, 'FST_MAGIC_UNRENDERED_JSX')
})
