import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { R } from 'magic-resource'
import { renderToString } from 'preact-render-to-string'
import { agency, Property, User } from '../../support/agency.js'
import { elements } from '../../support/html.js'

const locales = {
  en: {
    properties: {
      button_edit: 'Edit property',
      button_publish: 'Publish',
      next: 'Next',
      confirm_publish: 'Now?',
    },
    users: { button_show: 'Owner', next: 'Next user' },
  },
}

async function links(t) {
  const { html } = await agency(t, { locales })
  return (jsx) =>
    html('/properties/1', ({ r }) => {
      r.resource = new Property({ id: 1 })
      return jsx
    })
}

test('a link is labelled by its children, label, labelKey, or the text of its action', async (t) => {
  const render = await links(t)
  assert.equal(await render(<R.LinkTo to="edit" />), '<a href="/properties/1/edit">Edit property</a>')
  assert.equal(await render(<R.LinkTo to="edit" label="next" />), '<a href="/properties/1/edit">next</a>')
  assert.equal(
    await render(
      <R.LinkTo to="show" label="no">
        <b>Yes</b>
      </R.LinkTo>,
    ),
    '<a href="/properties/1"><b>Yes</b></a>',
  )
  assert.equal(
    await render(<R.LinkTo to="index" params={{ page: 2 }} labelKey="next" class="more" />),
    '<a href="/properties?page=2" class="more">Next</a>',
  )
})

test('a link to another subject takes its texts from there', async (t) => {
  const render = await links(t)
  const of = new User({ id: 3 })
  assert.equal(await render(<R.LinkTo of={of} to="users#show" />), '<a href="/users/3">Owner</a>')
  assert.equal(
    await render(<R.LinkTo of={of} to="users#show" labelKey="next" />),
    '<a href="/users/3">Next user</a>',
  )
})

test('a link with another verb is a button for one hidden form, and is valid inside a paragraph', async (t) => {
  const page = await (await links(t))(
    <p>
      <R.LinkTo to="publish" />
      <R.LinkTo to="update" class="x" />
    </p>,
  )
  const [form, ...others] = elements(page, 'form')
  assert.deepEqual([form.method, form.hidden, others], ['post', '', []])
  assert.deepEqual(
    elements(page, 'button').map((button) => [button.form, button.formaction, button.name, button.value]),
    [
      [form.id, '/properties/1/publish', '_method', 'post'],
      [form.id, '/properties/1', '_method', 'patch'],
    ],
  )
  assert.deepEqual(
    elements(page, 'p').map(({ text }) => text),
    ['PublishSave'],
  )
  assert.deepEqual(elements(page, 'script'), [])
})

test('destroy confirms by default, any link can, and only then is the script added', async (t) => {
  const render = await links(t)
  const cases = [
    [<R.LinkTo to="destroy" />, 'Are you sure?'],
    [<R.LinkTo to="destroy" confirm={false} />, undefined],
    [<R.LinkTo to="show" confirm />, 'Are you sure?'],
    [<R.LinkTo to="publish" confirm="next" />, 'next'],
    [<R.LinkTo to="publish" confirmKey="confirm_publish" />, 'Now?'],
  ]
  for (const [jsx, question] of cases) {
    const page = await render(jsx)
    assert.equal([...elements(page, 'a'), ...elements(page, 'button')][0]['data-confirm'], question)
    assert.equal(elements(page, 'script').length, question ? 1 : 0)
  }
})

test('the script is served as a file that may be kept for ever', async (t) => {
  const { html, app } = await agency(t, { prefix: '/app' })
  const [{ src, text }] = elements(await html('/app/users/1', () => <R.LinkTo to="destroy" />), 'script')
  const { statusCode, headers } = await app.inject(src)
  assert.deepEqual([text, statusCode, headers['content-type']], ['', 200, 'text/javascript; charset=utf-8'])
  assert.match(headers['cache-control'], /immutable/)
})

test('LinkToIf and LinkToUnless give the label alone where there is to be no link', async (t) => {
  const render = await links(t)
  const link = '<a href="/properties/1/edit">Edit property</a>'
  assert.equal(await render(<R.LinkToIf when to="edit" />), link)
  assert.equal(await render(<R.LinkToIf when={0} to="edit" />), 'Edit property')
  assert.equal(await render(<R.LinkToUnless when={null} to="edit" />), link)
  assert.equal(await render(<R.LinkToUnless when to="edit" label="<b>" />), '&lt;b>')
})

test('a link parses to the same elements as plain JSX, for any label, attribute and param', async (t) => {
  const { html } = await agency(t)
  const unit = fc.oneof(
    fc.constantFrom(...'<>&"\'`\n\r\0 ', '&amp;', '</a>'),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  )
  const words = fc.string({ unit })
  const value = fc.oneof(words, fc.boolean(), fc.integer(), fc.constantFrom(null, undefined))
  const names = fc.constantFrom(
    'class',
    'className',
    'id',
    'title',
    'hidden',
    'disabled',
    'draggable',
    'tabIndex',
    'aria-label',
    'data-x',
    'style',
    'a"b',
  )
  const link = fc.record({
    to: fc.constantFrom('show', 'destroy'),
    id: words.map((id) => `x${id}`),
    q: words,
    label: words,
    confirm: fc.option(words, { nil: false as const }),
    attributes: fc.dictionary(names, value, { maxKeys: 3 }),
  })
  const property = fc.asyncProperty(link, async ({ to, id, q, label, confirm, attributes }) => {
    let path = ''
    const page = await html('/users', ({ r }) => {
      path = r.pathTo(to, { id, q })
      return <R.LinkTo to={to} params={{ id, q }} label={label} confirm={confirm} {...attributes} />
    })
    const shared = { 'data-confirm': confirm === false ? undefined : confirm, ...attributes, children: label }
    const plain =
      to === 'show' ? (
        <a href={path} {...shared} />
      ) : (
        <button
          type="submit"
          form="mr-verb-form"
          formaction={path}
          name="_method"
          value="delete"
          {...shared}
        />
      )
    const own = (markup) =>
      elements(markup, '*')
        .slice(3)
        .filter(({ tag }) => tag !== 'form' && tag !== 'script')
    assert.deepEqual(own(page), own(renderToString(plain)))
  })
  await fc.assert(property, { seed: 3, numRuns: 400 })
})
