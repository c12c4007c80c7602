import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import {
  newDatabase,
  propertyFields,
  sampleAccount,
  sharedDemo,
  signedIn,
  startDemo,
  visitor,
} from '../support/demo.js'
import { elements, text } from '../support/html.js'
import { repository } from '../support/scratch-app.js'
import { serve } from '../support/serve.js'

const demo = sharedDemo(after)
const viewing = {
  'viewing[name]': 'Jo',
  'viewing[email]': 'jo@example.com',
  'viewing[starts_at]': '2099-01-01T10:00',
}
const accountOf = (email, password = 'long enough') => ({
  'session[email]': email,
  'session[password]': password,
})

test('a guest gets the search context, its published homes, and nothing else', async () => {
  const guest = visitor((await demo()).origin)
  assert.deepEqual(elements((await guest('/')).body, 'nav').map((nav) => nav.text)[0], 'HomesSign in')
  for (const path of [
    '/properties',
    '/properties/1',
    '/properties/1/print',
    '/viewings',
    '/users/1.json',
    '/offices',
    '/profile',
  ]) {
    assert.equal((await guest(path)).status, 403, path)
  }
  for (const path of ['/properties', '/properties/5/publish', '/properties/1/viewings', '/users']) {
    assert.equal((await guest(path, {})).status, 403, path)
  }
  for (const path of ['/homes/5', '/homes/5/viewings/new'])
    assert.equal((await guest(path)).status, 404, path)
  assert.deepEqual(await guest.json('/homes.json?q[published_eq]=0'), [])
})

test('a guest asks for a viewing but cannot confirm it; an agent can, under its own property only', async () => {
  const { origin } = await demo()
  const [guest, agent] = [visitor(origin), await signedIn(origin)]
  const late = await guest('/homes/2/viewings', { ...viewing, 'viewing[starts_at]': '2001-01-01T10:00' })
  assert.deepEqual([late.status, /must be in the future/.test(late.body)], [422, true])
  assert.equal(
    (await guest('/homes/2/viewings', { ...viewing, 'viewing[status]': 'confirmed' })).location,
    '/homes/2',
  )

  const listed = async () =>
    elements((await agent('/properties/2')).body, 'li').find((li) => li.class === 'entry')?.text
  assert.match(await listed(), /1 Jan 2099, 10:00.*Requested/)
  const { formaction } = elements((await agent('/properties/2')).body, 'button').at(-1)
  const confirm = { _method: 'patch', 'viewing[status]': 'confirmed' }
  assert.equal((await agent(formaction.replace('/2/', '/3/'), confirm)).status, 404)
  assert.equal((await agent(formaction, confirm)).location, '/properties/2')
  assert.match(await listed(), /1 Jan 2099, 10:00.*Confirmed/)
  await agent(formaction, { _method: 'delete' })
  assert.equal(await listed(), undefined)
})

test('a wrong password, a changed cookie and an ended session sign nobody in', async () => {
  const { origin } = await demo()
  for (const account of [accountOf('agent@example.com', 'wrong'), accountOf('ben1@example.com'), {}]) {
    assert.equal((await visitor(origin)('/session', account)).status, 422)
  }
  const agent = await signedIn(origin)
  const cookie = agent.cookie()
  const profileWith = async (value) => (await visitor(origin, { cookie: value })('/profile')).status
  assert.deepEqual(
    [await profileWith(cookie), await profileWith(cookie.replace(/\.[^;]*/, '.x'))],
    [200, 403],
  )
  await agent('/session', { _method: 'delete' })
  assert.equal(await profileWith(cookie), 403)
})

test('an owner reads their own properties, changes none, and cannot raise their role', async () => {
  const { origin } = await demo()
  const agent = await signedIn(origin)
  await agent('/users/3', { _method: 'patch', 'user[password]': 'long enough' })
  const { email } = await agent.json('/users/3.json')
  const [owner, elsewhere] = [
    await signedIn(origin, accountOf(email)),
    await signedIn(origin, accountOf(email)),
  ]

  const own = await owner.json('/properties.json')
  assert.deepEqual([...new Set(own.map(({ owner_id }) => owner_id))], [3])
  const foreign = (await agent.json('/properties.json')).find(({ owner_id }) => owner_id !== 3)
  assert.equal((await owner(`/properties/${foreign.id}`)).status, 404)
  assert.doesNotMatch(text((await owner(`/properties/${own[0].id}`)).body, 'main'), /Edit|Delete|Viewings/)
  assert.equal(
    (await owner(`/properties/${own[0].id}`, { _method: 'patch', ...propertyFields('Mine') })).status,
    403,
  )

  await owner('/profile', { _method: 'patch', 'user[role]': 'agent', 'user[password]': 'another one' })
  const change = async (current) =>
    (
      await owner('/password', {
        _method: 'patch',
        'password[current_password]': current,
        'password[password]': 'a third one',
      })
    ).status
  assert.deepEqual([await change('another one'), await change('long enough')], [422, 303])
  const profile = await owner.json('/profile.json')
  assert.deepEqual([profile.role, Object.keys(profile)], ['owner', ['id', 'name', 'email', 'phone', 'role']])
  assert.equal((await elsewhere('/profile')).status, 403)
})

test('an administrator invites an agent, whose token acts as them until they are disabled', async () => {
  const { origin, logs } = await demo()
  const [admin, guest] = [await signedIn(origin), visitor(origin)]
  const values = { 'user[name]': 'Di', 'user[email]': 'di@example.com', 'user[role]': 'agent' }
  const { location: path } = await admin('/users', values)
  await admin(`${path}/invite`, {})
  while (!logs.join().includes('di@example.com')) await setTimeout(10)
  const [link] = /\/invitations\/[\w-]+/.exec(logs.join())
  for (const password of ['long enough', 'a second one'])
    await guest(link, { _method: 'patch', 'invitation[password]': password })
  const di = await signedIn(origin, accountOf('di@example.com'))
  assert.equal((await di('/users')).status, 403)
  assert.equal((await di(path, { _method: 'patch', 'user[admin]': '1' })).status, 403)

  const [token] = /pat_[\w-]+/.exec((await di('/personal_tokens', { 'personal_token[name]': 'Export' })).body)
  const script = visitor(origin, { authorization: `Bearer ${token}` })
  assert.equal((await script.json('/profile.json')).name, 'Di')
  for (const closed of ['/personal_tokens', '/password/edit'])
    assert.equal((await script(closed)).status, 403)
  assert.deepEqual(await admin.json('/personal_tokens.json'), [])

  await admin(`${path}/disable`, {})
  assert.equal((await guest('/session', accountOf('di@example.com'))).status, 422)
  await admin(`${path}/enable`, {})
  assert.deepEqual([(await script('/profile')).status, (await di('/profile')).status], [401, 403])
  assert.equal((await admin('/users/1/disable', {})).status, 403)

  const again = await signedIn(origin, accountOf('di@example.com'))
  await again('/personal_tokens', { 'personal_token[name]': 'Export' })
  assert.equal((await admin(`${path}.json`, { _method: 'delete' })).status, 204)
})

test('outside development the secrets must be set, the sample account is not shown and cookies need HTTPS', async (t) => {
  for (const NODE_ENV of ['production', 'staging', undefined])
    await assert.rejects(startDemo(t, undefined, { NODE_ENV }), /COOKIE_SECRET/)
  const env = { NODE_ENV: undefined, COOKIE_SECRET: 'a secret of this test', SAMPLE_PASSWORD: 'of this test' }
  const guest = visitor((await startDemo(t, undefined, env)).origin)
  assert.doesNotMatch((await guest('/session/new')).body, /agent@|of this test/)
  assert.equal((await guest('/session', sampleAccount)).status, 422)
  const { headers } = await guest('/session', accountOf('agent@example.com', 'of this test'))
  assert.match(
    headers.getSetCookie().find((line) => line.startsWith('session=')),
    /; Secure/,
  )
  assert.match((await visitor((await demo()).origin)('/session/new')).body, /agent@example\.com/)
})

test('npm start serves the demo without any setting', async (t) => {
  const command = `unset NODE_ENV; DATABASE_URL="$0" exec npm start`
  const [, origin] = await serve(t, repository, 'sh', '-c', command, newDatabase(t)).printed(
    /The demo is at (\S+)\n/,
  )
  assert.equal((await (await signedIn(origin))('/properties')).status, 200)
})

test('attempts to sign in are limited', async (t) => {
  const guest = visitor((await startDemo(t)).origin)
  for (let attempt = 0; attempt < 20; attempt++) await guest('/session', {})
  assert.equal((await guest('/session', accountOf('agent@example.com', 'open-house'))).status, 429)
})
