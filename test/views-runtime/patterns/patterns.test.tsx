import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { R } from 'magic-resource'
import { agency, Property, User } from '../../support/agency.js'

test('on r, a pattern keeps the current resource and context unless it names others', async (t) => {
  const { run } = await agency(t)
  const patterns = ['show', '#show', '::crud#show', 'properties#show', 'properties::crud#show']
  assert.deepEqual(await run('/homes/1', ({ r }) => patterns.map((each) => r.pathTo(each))), [
    '/homes/1',
    '/homes/1',
    '/properties/1',
    '/homes/1',
    '/properties/1',
  ])
})

test('on another subject, even the current record, a pattern means the default context', async (t) => {
  const paths = ({ r }) => {
    r.resource = new Property({ id: 1 })
    return [r(r.resource).pathTo('properties#show'), r(r.resource).pathTo('properties::search#show')]
  }
  assert.deepEqual(await (await agency(t)).run('/homes/1', paths), ['/properties/1', '/homes/1'])
})

test("a name that is not the subject's throws at every level of magic", async (t) => {
  const { run } = await agency(t, { magic: 'full' })
  const expected = { code: 'FST_MAGIC_WRONG_RESOURCE', message: /Write "properties#\w+", or .* r\('users'\)/ }
  await assert.rejects(
    run('/users', ({ r }) => r(Property).pathTo('users#show')),
    expected,
  )
  await assert.rejects(
    run('/properties', ({ r }) => r.pathTo('users#index')),
    expected,
  )
})

const mistakes = [
  ['pathTo', 'users.show', 'Write "users#show"'],
  ['pathTo', 'users/show', 'Write "users#show"'],
  ['pathTo', 'users:crud#show', 'Write "users::crud#show"'],
  ['pathTo', 'users::crud', 'Write "users::crud#show"'],
  ['pathTo', '/users/1', 'a literal path or URL belongs in a plain <a>'],
  ['pathTo', '', 'Write a string such as "show"'],
  ['pathTo', undefined, 'Write a string such as "show"'],
  ['pathTo', 'shwo', 'Did you mean "show"?'],
  ['pathTo', '::crd#show', 'Write "users::crud#show"'],
  ['pathTo', '::profile#index', 'Write "users::crud#index"'],
  ['pathTo', 'user#show', 'Write "users#show"'],
  ['t', 'users#title', 'Write "users.title"'],
  ['t', 'users.crud.title', 'Write "users::crud.title" if crud is a context, or else "users.crud_title"'],
  ['t', 'form.title', 'A name has no dots or subfolders: "form_title"'],
  ['render', 'users/crud/card', 'Write "users::crud/card"'],
  ['render', 'users/_card', 'Write "users/card"'],
  ['render', 'card.tsx', 'Write "card"'],
  ['render', 'crad', 'Did you mean "card"?'],
  ['render', 'about', '"about" is a page'],
  ['renderPage', 'card', '"card" is a partial'],
  ['contentFor', 'users.prefix', 'Write "users:prefix"'],
]

for (const [member, pattern, advice] of mistakes) {
  test(`r.${member}(${JSON.stringify(pattern)}) is an error that says: ${advice}`, async (t) => {
    const views = { 'users/_card': () => null, 'users/about': () => null }
    const { run } = await agency(t, { views, magic: 'full' })
    await assert.rejects(
      run('/users/1', ({ r }) => r[member as string](pattern)),
      ({ code, message }) =>
        code.startsWith('FST_MAGIC_') && (message.includes(advice) || assert.fail(message)),
    )
  })
}

test('any string as a pattern gives a result or one of our errors', async (t) => {
  const { run } = await agency(t, { magic: 'full' })
  const piece = fc.constantFrom('users', 'crud', 'show', '__proto__', 'constructor', '::', ...'#/.:_ %\n')
  const pattern = fc
    .array(fc.oneof(piece, fc.string({ unit: 'binary', maxLength: 2 })))
    .map((all) => all.join(''))
  const members = fc.constantFrom('pathTo', 't', 'render', 'content', 'can')
  await run('/users/1', ({ r }) => {
    const property = fc.property(members, pattern, fc.boolean(), (member, source, onOther) => {
      try {
        ;(onOther ? r(new User({ id: 2 })) : r)[member](source)
      } catch (error) {
        assert.match(error.code, /^FST_MAGIC_/)
      }
    })
    fc.assert(property, { seed: 1, numRuns: 3000 })
  })
})

test("a controller's members are errors in a view", async (t) => {
  const uses = [
    (r) => r.redirectTo('index'),
    (r) => r.renderPage('index'),
    (r) => r.authorize(),
    (r) => r.input,
    (r) => Object.assign(r, { resource: {} }),
    (r) => Object.assign(r, { resources: [] }),
  ]
  const { html } = await agency(t, { views: { 'users/_use': ({ r, use }) => use(r) } })
  for (const use of uses) {
    await assert.rejects(
      html('/users', () => <R.Render view="use" use={use} />),
      { code: 'FST_MAGIC_CONTROLLER_ONLY' },
    )
  }
})
