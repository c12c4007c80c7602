import assert from 'node:assert/strict'
import { test } from 'node:test'
import fastifyStatic from '@fastify/static'
import { elements, text } from '../../support/html.js'
import { scratchFolder } from '../../support/scratch-app.js'
import { wholesaler } from './wholesaler/app.js'

const menuOf = ({ body }) => elements(/<nav class="mr-navigation".*?<\/nav>/s.exec(body)?.[0], '*')
const texts = (all, ...tags) => all.filter(({ tag }) => tags.includes(tag)).map((each) => each.text)

test('the brand is above the menu and in the title, and its logo is served below the prefix', async (t) => {
  const app = await wholesaler(t, { prefix: '/office' })
  const { body } = await app.inject('/office/customers')
  assert.equal(text(body, 'title'), 'Customers · Northwind')
  assert.equal(elements(body, 'a').find((a) => a.text === 'Northwind').href, '/office')
  const { src } = elements(body, 'img')[0]
  assert.equal(elements(body, 'link').find(({ rel }) => rel === 'icon').href, src)
  const logo = await app.inject(src)
  assert.match(logo.headers['content-type'], /^image\/svg/)
  assert.equal(
    (await app.inject({ url: src, headers: { 'if-none-match': logo.headers.etag } })).statusCode,
    304,
  )
})

test('app/assets is served beside an app’s own @fastify/static, and nothing outside it is', async (t) => {
  const serveOwn = (app) => app.register(fastifyStatic, { root: import.meta.dirname, prefix: '/assets/' })
  for (const setUp of [{ before: serveOwn }, { after: serveOwn }]) {
    const app = await wholesaler(t, { setUp })
    assert.equal((await app.inject('/assets/shell.test.tsx')).statusCode, 200)
    assert.equal((await app.inject('/_magic-resource/assets/logo.svg')).statusCode, 200)
    for (const path of ['', 'none.css', '..%2f..%2fapp.ts'])
      assert.ok((await app.inject(`/_magic-resource/assets/${path}`)).statusCode >= 400, path)
  }
})

test('assets are found below a prefix with a param', async (t) => {
  const app = await wholesaler(t, { prefix: '/:tenant' })
  const { src } = elements((await app.inject('/acme/orders')).body, 'img')[0]
  assert.equal(src, '/acme/_magic-resource/assets/logo.svg')
  assert.equal((await app.inject(src)).statusCode, 200)
})

test('an app without app/assets has no route for it', async (t) => {
  const app = await wholesaler(t, { root: import.meta.dirname, brand: {} })
  assert.doesNotMatch(app.printRoutes(), /assets/)
})

test('a wrong logo, colour or icon stops the boot', async (t) => {
  await assert.rejects(wholesaler(t, { brand: { logo: 'logo.svh' } }), /Did you mean "logo.svg"/)
  await assert.rejects(wholesaler(t, { brand: { color: 'red;}' } }), /hex digits/)
  const navigation = [{ to: 'orders#index', icon: 'shoping-cart' }]
  await assert.rejects(wholesaler(t, { navigation }), /"shopping-cart"/)
  const { root } = scratchFolder(t)
  await assert.rejects(wholesaler(t, { root, navigation, brand: {} }), /npm install lucide-static/)
})

test('the menu gathers its groups, hides icons from screen readers, and ends with Sign out', async (t) => {
  const locales = { en: { resources: { menu_group_Catalog: 'Range' } } }
  const menu = menuOf(await (await wholesaler(t, { locales })).inject('/orders'))
  assert.deepEqual(texts(menu, 'summary', 'a', 'button'), [
    ...['Sales', 'Orders', 'Customers'],
    ...['Range', 'Products', 'Cities'],
    'Sign out',
  ])
  assert.equal(menu.filter((each) => each.tag === 'svg' && each['aria-hidden'] === 'true').length, 4)
})

test('a group without an entry that the user may follow is left out', async (t) => {
  const authorize = () => ({ can: (_action, subject) => !['products', 'cities'].includes(subject) })
  const menu = menuOf(await (await wholesaler(t, { authorize })).inject('/orders'))
  assert.deepEqual(texts(menu, 'summary'), ['Sales'])
})

test('slots add to the layout, the index and the show page', async (t) => {
  const views = {
    'layouts/_head': ({ r }) => <link rel="stylesheet" href={r.assetPath('my site.css')} />,
    'layouts/_footer': () => <footer>Imprint</footer>,
    'orders/_index_top': ({ total, name }) => (
      <aside>
        {total} {name}
      </aside>
    ),
    'resources/_show_bottom': ({ resource }) => <aside>About {String(resource)}</aside>,
  }
  const app = await wholesaler(t, { views, steps: { orders: { locals: () => ({ name: 'open' }) } } })
  const { body } = await app.inject('/orders')
  assert.equal(elements(body, 'link').at(-1).href, '/_magic-resource/assets/my%20site.css')
  assert.deepEqual([text(body, 'aside'), text(body, 'footer')], ['1 open', 'Imprint'])
  assert.equal(text((await app.inject('/cities')).body, 'aside'), undefined)
  assert.equal(text((await app.inject('/cities/1')).body, 'aside'), 'About Berlin')
  const missing = await app.inject({ url: '/cities/99', headers: { accept: 'text/html' } })
  assert.equal(text(missing.body, 'footer'), 'Imprint')
})

const fieldGroups = { address: ['city_id', 'country'], contact: ['email', 'phone'] }

test('fieldGroups puts fields under headings, in the form and on the show page', async (t) => {
  const locales = { en: { customers: { group_contact: 'Reach them' } } }
  const app = await wholesaler(t, { locales, steps: { customers: { fieldGroups } } })
  for (const url of ['/customers/new', '/customers/1']) {
    const main = elements(/<main.*/s.exec((await app.inject(url)).body)?.[0], '*')
    assert.equal(
      texts(main, 'legend', 'label', 'h2', 'dt').join(),
      'Name,Notes,Address,City,Country,Reach them,Email,Phone',
    )
  }
})

test('a group shows no hidden field, and is left out without any other', async (t) => {
  const app = await wholesaler(t, { steps: { customers: { fieldGroups, fields: ['name', 'country'] } } })
  for (const url of ['/customers/1/edit', '/customers/1'])
    assert.doesNotMatch(text((await app.inject(url)).body, 'main'), /Contact|Email|City/)
})

test('a group with an unknown or a repeated field stops the boot', async (t) => {
  const withGroups = (groups) => wholesaler(t, { steps: { customers: { fieldGroups: groups } } })
  await assert.rejects(withGroups({ contact: ['emial'] }), /"email"/)
  await assert.rejects(withGroups({ a: ['email'], b: ['email'] }), /each field once/)
})
