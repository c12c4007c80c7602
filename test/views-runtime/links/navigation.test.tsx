import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R } from 'magic-resource'
import { agency } from '../../support/agency.js'
import { elements } from '../../support/html.js'

const navigation = [
  'properties::search#index',
  { to: 'properties::search#index', params: { kind: 'flat' }, label: 'Flats' },
  'properties#index',
  { to: 'users::profile#show', labelKey: 'mine' },
]
const locales = { en: { properties: { search: { menu_index: 'Homes' } }, users: { mine: 'My profile' } } }

async function menu(t, url, options = {}) {
  const { html } = await agency(t, { navigation, locales, ...options })
  return elements(await html(url, () => <R.Navigation />), 'a')
}

test('the menu links to each entry, labelled by its texts or its resource', async (t) => {
  assert.deepEqual(
    (await menu(t, '/users')).map(({ href, text }) => [href, text]),
    [
      ['/homes', 'Homes'],
      ['/homes?kind=flat', 'Flats'],
      ['/properties', 'Properties'],
      ['/profile', 'My profile'],
    ],
  )
})

test('one entry is marked as the current page, or else as the current section', async (t) => {
  const marked = async (url) =>
    (await menu(t, url)).flatMap((a) => (a['aria-current'] ? [a.text, a['aria-current']] : []))
  assert.deepEqual(await marked('/homes?page=2'), ['Homes', 'page'])
  assert.deepEqual(await marked('/homes?kind=flat'), ['Flats', 'page'])
  assert.deepEqual(await marked('/properties/1/edit'), ['Properties', 'true'])
  assert.deepEqual(await marked('/users'), [])
})

test('what a client puts in the query cannot break the menu', async (t) => {
  for (const query of ['kind[a][b]=1', 'kind[]=flat', 'kind=', 'kind[toParam]=1']) {
    assert.equal((await menu(t, `/homes?${query}`)).length, 4)
  }
})

test('entries that the user may not follow are left out', async (t) => {
  const authorize = () => ({ can: (_action, _subject, context) => context === 'search' })
  assert.deepEqual(
    (await menu(t, '/homes', { authorize })).map(({ text }) => text),
    ['Homes', 'Flats'],
  )
})

test('an entry is left out of the pages that cannot fill its path', async (t) => {
  const navigation = [
    'users#index',
    { to: 'viewings#index', group: 'Here' },
    { to: 'viewings#index', params: { property_id: 7 } },
    'users#edit',
  ]
  const paths = async (url) => (await menu(t, url, { navigation })).map(({ href }) => href)
  assert.deepEqual(await paths('/users'), ['/users', '/properties/7/viewings'])
  assert.deepEqual(await paths('/users/2'), ['/users', '/properties/7/viewings', '/users/2/edit'])
  for (const url of ['/properties/1', '/properties/1/viewings'])
    assert.deepEqual(await paths(url), ['/users', '/properties/1/viewings', '/properties/7/viewings'])

  const { html } = await agency(t, { navigation: navigation.slice(0, 2) })
  assert.doesNotMatch(await html('/users', () => <R.Navigation />), /Here/)
})

test('an entry without a route stops the boot', async (t) => {
  await assert.rejects(agency(t, { navigation: ['users#indx'] }), {
    code: 'FST_MAGIC_NO_ROUTE',
    message: /"index"/,
  })
})
