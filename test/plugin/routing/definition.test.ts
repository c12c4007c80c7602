import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineRoutes, type RouteMapper, redirect } from 'magic-resource'
import { buildApp } from '../../support/app.js'
import { drawTable, echoApp } from './echo-app.js'

test('modules make the context, and the context option or a pattern sets it outright', async (t) => {
  const { table } = await echoApp(t, ({ namespace, resources, get, scope }) => {
    namespace('api', () => {
      namespace('v1', () => resources('posts', { only: 'index' }))
      resources('tags', { only: 'index', context: 'search' }, () => resources('notes', { only: 'index' }))
      get('a', { to: 'pages::print#show' })
      get('b', { to: '/pages#show' })
      get('stats')
    })
    scope({ context: 'search' }, () => get('c', { to: 'admin/pages#show' }))
    get('d', { to: 'pages#show', module: 'admin' })
  })
  assert.deepEqual(table, [
    'api_v1_posts GET /api/v1/posts(.:format) posts::api_v1#index',
    'api_tag_notes GET /api/tags/:tag_id/notes(.:format) notes::search#index',
    'api_tags GET /api/tags(.:format) tags::search#index',
    'api_a GET /api/a(.:format) pages::print#show',
    'api_b GET /api/b(.:format) pages::crud#show',
    'api_stats GET /api/stats(.:format) api::crud#stats',
    'c GET /c(.:format) pages::search#show',
    'd GET /d(.:format) pages::admin#show',
  ])
})

test('a custom action takes another path from "path" or "pathNames", and no name from "as: null"', async (t) => {
  const { table } = await echoApp(t, ({ resources, get }) => {
    resources('posts', { only: [], pathNames: { print: 'drucken' } }, () => {
      get('preview', { on: 'member', path: 'vorschau' })
      get('print', { on: 'member' })
      get('feed', { on: 'collection', as: null })
    })
  })
  assert.deepEqual(table, [
    'preview_post GET /posts/:id/vorschau(.:format) posts::crud#preview',
    'print_post GET /posts/:id/drucken(.:format) posts::crud#print',
    '- GET /posts/feed(.:format) posts::crud#feed',
  ])
})

test('a concern gets the options that it is included with', async (t) => {
  const { table } = await echoApp(t, ({ concern, concerns, resources }) => {
    concern('commentable', (options) => resources('comments', options))
    resources('posts', { only: [] }, () => concerns('commentable', { only: 'create' }))
  })
  assert.deepEqual(table, ['post_comments POST /posts/:post_id/comments(.:format) comments::crud#create'])
})

test('draw includes a definition in the scope of the call', async (t) => {
  const admin = defineRoutes(({ resources }) => resources('posts', { only: 'index' }))
  const { table } = await echoApp(t, ({ namespace, draw }) => namespace('admin', () => draw(admin)))
  assert.deepEqual(table, ['admin_posts GET /admin/posts(.:format) posts::admin#index'])
})

test('draw includes a file by its name', () => {
  const files = { admin: defineRoutes(({ root }) => root('pages#home')) }
  assert.equal(drawTable(({ draw }) => draw('admin'), { files }).path('root'), '/')
  assert.throws(() => drawTable(({ draw }) => draw('admni'), { files }), /config\/routes\/admni\.ts.*"admin"/)
})

test('the app corrects a word that inflects wrongly', async (t) => {
  const { path } = await echoApp(
    t,
    ({ resources }) => resources('leaves', 'staff', () => resources('notes')),
    {
      options: { inflections: { irregular: { leave: 'leaves' }, uncountable: ['staff'] } },
    },
  )
  assert.equal(path('leave_notes', { leave_id: 1 }), '/leaves/1/notes')
  assert.equal(path('staff_index'), '/staff')
})

test('a route knows which params stand for records', () => {
  const { routes } = drawTable(({ resources, resource, get }) => {
    resources('photos', { param: 'slug', only: [] }, () => {
      resources('comments', { only: ['index', 'show'] })
      resources('tags', { only: 'show', shallow: true })
      resource('cover', { only: 'show' })
      get('map')
    })
    get('p/:title', { to: 'pages#show' })
  })
  const photo = { param: 'photo_slug', resource: 'photos', field: 'slug' }
  assert.deepEqual(
    routes.map(({ record, parents, singular }) => [record, parents, singular]),
    [
      [undefined, [photo], false],
      [{ param: 'id', resource: 'comments', field: 'id' }, [photo], false],
      [{ param: 'id', resource: 'tags', field: 'id' }, [], false],
      [undefined, [photo], true],
      [photo, [], false],
      [{ param: 'title', resource: 'pages', field: 'title' }, [], false],
    ],
  )
})

test('a route knows the line that declared it', () => {
  const { routes } = drawTable(({ resources, get }) => {
    resources('posts', { only: 'index' }, () => {
      get('feed')
    })
  })
  const [feed, index] = routes.map((route) => route.source())
  assert.equal(feed?.file, import.meta.filename)
  assert.equal(feed?.line, Number(index?.line) + 1)
})

const looping = defineRoutes(({ draw }) => draw(looping))

// Each line that expects an error from the compiler also shows that an editor marks the mistake.
const mistakes: [(mapper: RouteMapper) => unknown, RegExp][] = [
  [
    // @ts-expect-error
    (m) => m.resources('posts', { only: ['shwo'] }),
    /resources\('posts', \{ only: \[ 'shwo' \] \}\).*Did you mean "show"/,
  ],
  [
    (m) => m.resources('posts', { exept: ['show'] }),
    /"exept" is not one of its options.*Did you mean "except"/,
  ],
  [(m) => m.scope({ shallow_path: 'x' }, () => {}), /Did you mean "shallowPath"/],
  [(m) => m.get('a', { to: 'pages#a', only: 'show' }), /"only" is not one of its options/],
  // @ts-expect-error
  [(m) => m.resources('posts', { shallow: 'yes' }), /"shallow" is 'yes', but must be true or false/],
  [
    // @ts-expect-error
    (m) => m.resources('posts', () => m.get('a', { on: 'members' })),
    /get\('a'.*'member', 'collection' or 'new'/,
  ],
  [(m) => m.get('a', { on: 'member' }), /"member" belongs right in the block of resources/],
  [(m) => m.resources('lineItems'), /as in "line_items"/],
  [(m) => m.resources('posts', { param: ':slug' }), /"param" is ':slug'/],
  [(m) => m.resources({ only: 'show' }), /it needs a name/],
  // @ts-expect-error
  [(m) => m.namespace('admin'), /it needs a block/],
  // @ts-expect-error
  [(m) => m.get('a', () => {}), /it has no place for \(\) => …/],
  [(m) => m.get('a', 'pages#a'), /it names no resource/],
  [(m) => m.get('a', { to: 'pages' }), /"to" is 'pages', but must be like 'posts#show'/],
  [(m) => m.get('a', { to: 'pages::a::b#c' }), /is not a target/],
  [(m) => m.get(':a', { controller: 'pages' }), /it names no action/],
  [(m) => m.match('a', { to: 'pages#a', via: 'psot' }), /Did you mean "post"/i],
  [(m) => m.get('a(/:b', { to: 'pages#a' }), /has a "\(" without a "\)"/],
  [(m) => m.get('a/:b)', { to: 'pages#a' }), /has a "\)" without a "\("/],
  [(m) => m.get('a/../b', { to: 'pages#a' }), /browsers remove/],
  [(m) => m.get(`a${'(/:b)'.repeat(40)}`, { to: 'pages#a' }), /combine in more than 2048 ways/],
  [(m) => m.get(':id', { to: 'pages#a', id: /\d+$/ }), /has an anchor/],
  [(m) => m.get('a', { to: 'pages#a', as: '1st' }), /"1st" cannot be a route name/],
  [
    (m) => m.constraints({ subdomian: 'a' }, () => m.root('pages#a')),
    /constraints\(.*Did you mean "subdomain"/,
  ],
  [(m) => m.root('pages#a', { constraints: async () => false }), /not with a promise/],
  [(m) => m.get(':id', { to: redirect('/posts/%{di}') }), /uses %\{di\}, but the route has no such param/],
  // @ts-expect-error
  [(m) => m.get('a', { to: redirect('/b', { status: 200 }) }), /status of a redirect/],
  [(m) => m.namespace('admin', async () => {}), /cannot be async/],
  [async () => {}, /defineRoutes\(.*cannot be async/],
  // @ts-expect-error
  [(m) => m.get('*path', { to: 'pages#a', path: /.+/ }), /write \{ constraints: \{ path: /],
  [(m) => m.get('(:a-)b', { to: 'pages#a' }), /no slash at its start/],
  [(m) => m.draw(looping), /it includes itself/],
]

for (const [draw, message] of mistakes) {
  test(`a wrong definition stops the boot: ${message.source}`, (t) =>
    assert.rejects(buildApp(t, { routes: defineRoutes(draw) }), { code: 'FST_MAGIC_INVALID_ROUTE', message }))
}

test('the error for a wrong definition names the file and line', (t) =>
  assert.rejects(buildApp(t, { routes: defineRoutes(({ get }) => get('lonely')) }), {
    message: /get\('lonely'\) \(.*definition\.test\.ts:\d+\)/,
  }))

test('a call that comes after the definition has run is an error, not a lost route', async (t) => {
  let late = () => {}
  await echoApp(t, ({ root }) => {
    late = () => root('pages#home')
  })
  assert.throws(late, /ran after defineRoutes had returned/)
})
