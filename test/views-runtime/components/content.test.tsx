import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R } from 'magic-resource'
import { agency, User } from '../../support/agency.js'

const views = {
  'users/_row': () => <R.Render view="name" />,
  'users/_name': ({ r, resource }) => (
    <p class={r.content('tone')}>
      <R.Content name="prefix">-</R.Content>
      {resource.id}
    </p>
  ),
  'users/index': () => (
    <R.ContentFor name="sidebar">
      <R.LinkTo to="new" />
    </R.ContentFor>
  ),
  'layouts/application': () => (
    <aside>
      <R.Content name="sidebar" />
    </aside>
  ),
}

test('content belongs to one object, for one request, however deep it is read', async (t) => {
  const { html } = await agency(t, { views, disableContentForHelper: false })
  const users = [new User({ id: 1 }), new User({ id: 2 })]
  const list = <R.RenderCollection of={users} view="users/row" />
  const page = await html('/homes', ({ r }) => {
    r(users[0]).contentFor('users:tone', 'strong')
    return [
      <R.ContentFor of={users[1]} name="users:prefix">
        <b>new</b>
      </R.ContentFor>,
      list,
    ]
  })
  assert.equal(page, '<p class="strong">-1</p><p><b>new</b>2</p>')
  assert.equal(await html('/homes', () => list), '<p>-1</p><p>-2</p>')
})

test('a layout shows what its page has stored', async (t) => {
  const { html } = await agency(t, { views, disableContentForHelper: false })
  assert.equal(await html('/users', () => {}), '<aside><a href="/users/new">New</a></aside>')
})
