import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineRoutes, R, useOutline } from 'magic-resource'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { elements, text } from '../../support/html.js'
import { homesApp } from './homes-app.js'

/** The first value under each label of a page. */
function facts({ body }) {
  const values = elements(body, 'dd').map(({ text }) => text.replace(/\s/g, ' '))
  return Object.fromEntries(
    elements(body, 'dt')
      .map(({ text }, index) => [text, values[index]])
      .toReversed(),
  )
}

test('a page shows each kind of value as a reader writes it', async (t) => {
  const app = await homesApp(t)
  const response = await app.inject('/homes/1')
  const { Rooms, Description, ...shown } = facts(response)
  assert.deepEqual(shown, {
    Title: 'Farmhouse at the lake',
    Kind: 'Holiday home',
    Price: '1,250,000.5',
    Agent: 'Ada Okafor',
    'Available on': 'Mar 9, 2025',
    Furnished: 'Yes',
    'Built year': '1984',
    'Listed at': 'Jan 31, 2025, 11:30 PM UTC',
    Opens: '2:30 PM',
    Features: 'BalconyGarden',
    Photo: 'Attached',
    Name: 'Kitchen',
    Area: '18.5',
  })
  assert.equal(text(response.body, 'title'), 'Farmhouse at the lake')
  assert.match(response.body, /<a href="\/agents\/1">Ada Okafor/)
  assert.deepEqual(app.logs, [])
})

test("texts, numbers and dates follow the request's language", async (t) => {
  const homes = {
    name_singular: 'Haus',
    name_plural: 'Häuser',
    label_price: 'Preis',
    choice_kind_holiday_home: 'Ferienhaus',
  }
  const app = await homesApp(t, { locales: { de: { homes } } })
  const get = (url) => app.inject({ url, headers: { 'accept-language': 'de' } })
  const shown = facts(await get('/homes/1'))
  assert.deepEqual(
    [shown.Preis, shown['Available on'], shown.Kind, shown.Furnished],
    ['1.250.000,5', '09.03.2025', 'Ferienhaus', 'Ja'],
  )
  assert.equal(text((await get('/homes')).body, 'h1'), 'Häuser')
  assert.equal(text((await get('/homes/new')).body, 'h1'), 'Haus anlegen')
})

test('no page shows a password, even when a view asks for it', async (t) => {
  const app = await homesApp(t, { views: { 'agents/_list_item': () => <R.FieldValue name="password" /> } })
  assert.deepEqual(facts(await app.inject('/agents/1')), { Name: 'Ada Okafor', Email: 'ada@example.com' })
  for (const url of ['/agents', '/agents/1/edit']) {
    const { statusCode, body } = await app.inject(url)
    assert.deepEqual([statusCode, body.includes('top secret')], [200, false])
  }
})

test('one partial or one text can be replaced alone', async (t) => {
  const app = await homesApp(t, {
    locales: { en: { homes: { title_edit: 'Change “{{name}}”' } } },
    views: {
      'homes/_list_item': () => <li>Home: {useOutline().names.name}</li>,
      'homes/_form_attrs': ({ f }) => <f.Input name="price" />,
    },
  })
  const index = (await app.inject('/homes')).body
  assert.ok(index.includes('<li>Home: Studio</li>') && index.includes('30 entries'))
  const edit = (await app.inject('/homes/4/edit')).body
  assert.equal(text(edit, 'h1'), 'Change “Studio”')
  assert.equal(elements(edit, 'label').length, 1)
})

test('an outline can be spread, frozen and cloned, like any object', async (t) => {
  function Show() {
    const { names, ...others } = structuredClone(Object.freeze(useOutline()))
    return <p>{`${names.name}: ${Object.keys(others)}; ${others.trail[0].href}`}</p>
  }
  const app = await homesApp(t, { views: { 'homes/show': Show } })
  assert.equal(
    text((await app.inject('/homes/4')).body, 'p'),
    'Studio: fields,groups,summary,trail,nested,actions,returnTo,here,hasListItem; /homes',
  )
})

test('a nested page leads back through its record, its index and its parent', async (t) => {
  const { body } = await (await homesApp(t)).inject('/homes/1/viewings/1/edit')
  const trail = elements(/<nav class="mr-breadcrumbs".*?<\/nav>/.exec(body)?.[0], 'a')
  assert.deepEqual(
    trail.map(({ text, href }) => `${text} ${href}`),
    ['Farmhouse at the lake /homes/1', 'Viewings /homes/1/viewings', 'Viewing #1 /homes/1/viewings/1'],
  )
})

test("they serve a hand-written controller's plain objects, and link only to routes that exist", async (t) => {
  const user = { id: 1, name: 'Ann <b>', visits: 1200, password_digest: 'secret', boss: { token: 'secret' } }
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('users', { only: ['index', 'show'] })),
    controllers: {
      'users::crud': {
        index({ r }) {
          r.resources = new Set([user])
        },
        show({ r }) {
          r.resource = user
        },
      },
    },
  })
  const [index, show] = [await app.inject('/users'), await app.inject('/users/1')]
  assert.deepEqual([text(index.body, 'thead'), text(index.body, 'tbody')], ['NameVisits', 'Ann <b>1,200'])
  assert.deepEqual(facts(show), { Name: 'Ann <b>', Visits: '1,200' })
  assert.doesNotMatch(index.body + show.body, /secret|Edit|Delete|New/)
})

test('of a record without a model, no page or form shows a value whose name suggests a secret', async (t) => {
  const secrets = { api_token: 'hush1', resetCode: 'hush2', 'Secret Key': 'hush3', key: 'hush4', pin: 98765 }
  const record = { id: 1, name: 'Deploy', token_count: 3, has_secret: true, ...secrets }
  const one = ({ r }) => void Object.assign(r, { resource: record })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) =>
      resources('api_keys', { only: ['index', 'show', 'edit', 'update'] }),
    ),
    controllers: {
      'api_keys::crud': {
        index: ({ r }) => void Object.assign(r, { resources: [record] }),
        show: one,
        edit: one,
        update: one,
      },
    },
  })
  assert.deepEqual(facts(await app.inject('/api_keys/1')), {
    Name: 'Deploy',
    'Token count': '3',
    'Has secret': 'Yes',
  })
  for (const url of ['/api_keys', '/api_keys/1', '/api_keys/1/edit']) {
    const { body } = await app.inject(url)
    assert.match(body, /Deploy/)
    assert.doesNotMatch(body, /hush|98,?765/)
  }
})

test('a field that a schema lists is shown and edited, whatever its name', async (t) => {
  const schema = z.object({ license_key: z.string() })
  const record = { id: 1, license_key: 'ABC-123' }
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('seats', { only: ['show', 'update'] })),
    controllers: {
      'seats::crud': { show: ({ r }) => void Object.assign(r, { resource: record }), update() {} },
    },
    views: {
      'seats/show': () => [
        <R.FieldValue name="license_key" />,
        <R.FormFor to="update" schema={schema}>
          {(f) => <f.Inputs />}
        </R.FormFor>,
      ],
    },
  })
  assert.equal((await app.inject('/seats/1')).body.match(/ABC-123/g).length, 2)
})

test('defaultViews: false turns them off', async (t) => {
  const app = await homesApp(t, { defaultViews: false })
  assert.match((await app.inject('/homes')).json().message, /app\/views\/homes\/crud\/index/)
  assert.equal((await app.inject('/homes.json')).statusCode, 200)
})
