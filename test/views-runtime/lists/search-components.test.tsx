import assert from 'node:assert/strict'
import { test } from 'node:test'
import { parseSearch, R } from 'magic-resource'
import { z } from 'zod'
import { elements } from '../../support/html.js'
import { chosen, control, formHtml, withClass } from '../forms/form-app.js'

const schema = z.object({
  title: z.string().min(3),
  city: z.string(),
  price: z.number().min(100),
  kind: z.enum(['flat', 'house']),
  sold: z.boolean(),
  owner_id: z.int(),
})
const searchable = [...Object.keys(schema.shape), 'created_at']

function listHtml(t, query, view, options = {}) {
  const index = (request) =>
    request.r.renderPage('index', { locals: { search: parseSearch(request.query, { searchable, schema }) } })
  return formHtml(t, {
    url: `/properties?${query}`,
    page: ({ search }) => view(search),
    controllers: {
      'properties::crud': { index, create: index, update: index, destroy: index, publish: index },
    },
    ...options,
  })
}

const searchForm =
  (fields, props = {}) =>
  (search) => (
    <R.FormFor to="index" search={search} {...props}>
      {fields}
    </R.FormFor>
  )
const queryOf = ({ href }) => Object.fromEntries(new URL(href, 'http://localhost').searchParams)

test('search forms of one page each follow their own fields', async (t) => {
  const form = searchForm((f) => [<f.Input name="s" />, <f.Input name="kind_eq" />])
  const texts = z.object({ kind: z.string() })
  const searches = [
    { searchable: ['kind', 'price'], schema },
    { searchable: ['kind'], schema },
    { searchable: ['kind'], schema: texts },
  ]
  const html = await listHtml(t, '', () => searches.map((options) => form(parseSearch({}, options))))
  assert.deepEqual(
    html
      .match(/<form.*?<\/form>/g)
      ?.map((each) => elements(each, 'option').flatMap(({ value }) => value || [])),
    [
      ['kind asc', 'kind desc', 'price asc', 'price desc', 'flat', 'house'],
      ['kind asc', 'kind desc', 'flat', 'house'],
      ['kind asc', 'kind desc'],
    ],
  )
})

test('f.Inputs gives filters for each searchable field, without the bounds of the schema', async (t) => {
  const collections = { owner_id: [{ id: 1, name: 'Ann' }] }
  const html = await listHtml(
    t,
    '',
    searchForm((f) => [<f.Inputs except={['city']} />, <f.Submit />], { collections }),
  )
  const labels = elements(html, 'label').map((label) => label.text)
  assert.deepEqual(
    withClass(html, 'mr-control').map(({ name, type, tag }, index) => [name, type ?? tag, labels[index]]),
    [
      ['q[title_cont]', 'text', 'Title contains'],
      ['q[price_gteq]', 'text', 'Price from'],
      ['q[price_lteq]', 'text', 'Price up to'],
      ['q[kind_eq]', 'select', 'Kind'],
      ['q[sold_eq]', 'select', 'Sold'],
      ['q[owner_id_eq]', 'select', 'Owner'],
      ['q[created_at_gteq]', 'date', 'Created at from'],
      ['q[created_at_lteq]', 'date', 'Created at up to'],
    ],
  )
  assert.deepEqual([elements(html, 'form')[0].method, elements(html, 'button')[0].text], ['get', 'Search'])
  assert.doesNotMatch(html, /required|min|type="hidden"|<script/)
})

test('a search form shows what was searched for, and why a value made no sense', async (t) => {
  const query = 'q[title_or_city_cont]="a&q[price_lteq]=12abc&q[kind_in][]=house&q[sold_eq]=0&q[city_null]=1'
  const names = ['title_or_city_cont', 'price_lteq', 'kind_in', 'sold_eq', 'city_null']
  const html = await listHtml(
    t,
    query,
    searchForm((f) => <f.Inputs only={names} />),
  )
  assert.deepEqual([control(html, names[0], 'q').value, control(html, names[1], 'q').value], ['"a', '12abc'])
  assert.deepEqual(chosen(html), ['house', 'false', '1'])
  assert.equal(elements(html, 'label')[0].text, 'Title or City contains')
  assert.equal(withClass(html, 'mr-error')[0].text, 'is not a number')
})

test('a search form keeps the sort and the page size, unless it has a control for the sort', async (t) => {
  const query = 'q[s]=price+desc&per_page=10&page=3'
  const hidden = (html) => elements(html, 'input').map(({ name, value }) => [name, value])
  assert.deepEqual(
    hidden(
      await listHtml(
        t,
        query,
        searchForm(() => null),
      ),
    ),
    [
      ['q[s]', 'price desc'],
      ['per_page', '10'],
    ],
  )

  const html = await listHtml(
    t,
    query,
    searchForm((f) => <f.Input name="s" collection={['price asc', 'price desc']} />),
  )
  assert.deepEqual([hidden(html), chosen(html)], [[['per_page', '10']], ['price desc']])
  assert.equal(elements(html, 'option')[2].text, 'Price, descending')
})

test('a sort link keeps the filters and the other params, starts at page 1, and turns the order round', async (t) => {
  const html = await listHtml(t, 'q[title_cont]=a%26b&q[s]=price+asc&page=4&view=map&anchor=x', (search) => [
    <R.SortLink search={search} field="price" />,
    <R.SortLink search={search} field="created_at" first="desc" class="date">
      Newest
    </R.SortLink>,
  ])
  const [price, newest] = elements(html, 'a')
  assert.deepEqual(queryOf(price), { 'q[title_cont]': 'a&b', 'q[s]': 'price desc', view: 'map', anchor: 'x' })
  assert.match(price.href, /^\/properties\?/)
  assert.deepEqual([price.text, price.class], ['Price', 'mr-sort-link mr-sort-asc'])
  assert.deepEqual(
    [newest.text, newest.class, queryOf(newest)['q[s]']],
    ['Newest', 'mr-sort-link date', 'created_at desc'],
  )
})

test('a page link keeps the filters, the sort and the other params', async (t) => {
  const html = await listHtml(t, 'q[kind_in][]=flat&q[s]=price&view=map&page=2', (search) => (
    <R.Pagination search={search} total={60} />
  ))
  assert.deepEqual(queryOf(withClass(html, 'mr-page-next')[0]), {
    'q[kind_in][]': 'flat',
    'q[s]': 'price',
    view: 'map',
    page: '3',
  })
})

test('pagination shows the ends and the pages near the current one, and nothing for one page', async (t) => {
  const cases = [
    [1, 0, ''],
    [1, 25, ''],
    [1, 26, '(Previous) [1] 2 Next'],
    [5, 500, 'Previous 1 2 3 4 [5] 6 7 (…) 20 Next'],
    [10, 500, 'Previous 1 (…) 8 9 [10] 11 12 (…) 20 Next'],
    [20, 500, 'Previous 1 (…) 18 19 [20] (Next)'],
    [9, 10, 'Previous 1 (Next)'],
  ] as const
  for (const [page, total, expected] of cases) {
    const html = await listHtml(t, `page=${page}`, (search) => <R.Pagination search={search} total={total} />)
    const shown = elements(html, '*').flatMap(({ tag, text, 'aria-current': current }) => {
      if (tag === 'span') return `(${text})`
      return tag === 'a' ? (current ? `[${text}]` : text) : []
    })
    assert.equal(shown.join(' '), expected)
  }
})

test('a filter or a sort link for a field that is not searchable is an error that says what is', async (t) => {
  await assert.rejects(
    listHtml(
      t,
      '',
      searchForm((f) => <f.Input name="titel_cont" />),
    ),
    /is no filter.*Did you mean "title_cont"/,
  )
  await assert.rejects(
    listHtml(t, '', (search) => <R.SortLink search={search} field="prize" />),
    /Did you mean "price"/,
  )
})
