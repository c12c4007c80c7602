import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R } from 'magic-resource'
import { agency } from '../../support/agency.js'

const folders = ['users/crud', 'users', 'resources/crud', 'resources']

function viewsNamed(file, from) {
  return Object.fromEntries(folders.slice(from).map((folder) => [`${folder}/${file}`, () => folder]))
}

for (const [index, folder] of folders.entries()) {
  test(`a page and a partial are found in ${folder} before the places after it`, async (t) => {
    const views = {
      ...viewsNamed('index', index),
      ...viewsNamed('_list_item', index),
      'layouts/application': ({ children }) => children,
    }
    const { html } = await agency(t, { views })
    assert.equal(await html('/users', () => {}), folder)
    assert.equal(await html('/users', () => <R.Render view="list_item" />), folder)
  })
}

test('a missing view is an error that lists the places tried', async (t) => {
  const { html } = await agency(t, { defaultViews: false })
  await assert.rejects(
    html('/users', () => <R.Render view="list_item" />),
    {
      code: 'FST_MAGIC_MISSING_VIEW',
      message: new RegExp(folders.map((folder) => `${folder}/_list_item`).join(', ')),
    },
  )
  await assert.rejects(
    html('/users', () => {}),
    { message: /Create app\/views\/users\/crud\/index\.tsx/ },
  )
})
