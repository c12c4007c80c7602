import assert from 'node:assert/strict'
import { test } from 'node:test'
import { mailer, origin } from '../app/auth/mailer.js'
import { administrator } from '../app/auth/people.js'
import { issueToken } from '../app/auth/tokens.js'
import { User } from '../app/models/user.js'
import { buildApp } from '../app.js'
import { createUser, sampleUser } from './signed-in-app.js'

const member = { role: 'member' } as const
const people = '/admin/users'
const tokens = '/personal_tokens'

async function setUp() {
  const app = await buildApp()
  const client =
    (headers: Record<string, string>) =>
    (method: 'GET' | 'POST' | 'PATCH' | 'DELETE', url: string, payload?: object) =>
      app.inject({ method, url, payload, headers })

  async function signIn(values: object) {
    const user = await createUser(null, values)
    const send = client({ cookie: `session=${await issueToken('session', user)}` })
    async function script() {
      const { body } = await send('POST', tokens, { personal_token: { name: 'Export' } })
      return client({ authorization: `Bearer ${/pat_[\w-]{43}/.exec(body)}` })
    }
    return { user, path: `${people}/${user.id}`, send, script }
  }
  return { guest: client({}), ada: await signIn(administrator), bo: await signIn(member) }
}

test('only administrators reach the people, and nobody changes their own role', async () => {
  const { ada, bo } = await setUp()
  assert.equal((await ada.send('GET', people)).statusCode, 200)
  assert.equal((await bo.send('GET', people)).statusCode, 403)
  assert.equal((await bo.send('PATCH', `${bo.path}.json`, administrator)).statusCode, 403)
  assert.equal((await ada.send('PATCH', `${ada.path}.json`, member)).statusCode, 422)
  assert.equal((await ada.send('PATCH', `${bo.path}.json`, administrator)).statusCode, 200)
  assert.equal((await bo.send('GET', people)).statusCode, 200)
})

test('an invitation is a mailed link that works once', async (t) => {
  const { guest, ada } = await setUp()
  const mails = t.mock.method(mailer, 'send', async () => {})
  const values = await sampleUser()
  assert.equal((await ada.send('POST', `${people}.json`, values)).statusCode, 201)
  const [link = ''] = mails.mock.calls[0]?.arguments[0]?.text.split(origin)[1]?.split('/edit') ?? []
  const password = 'correct horse battery'
  await guest('PATCH', link, { password_reset: { password } })
  await guest('PATCH', link, { password_reset: { password: 'another long password' } })
  const signedIn = await guest('POST', '/session', { session: { email: values.email, password } })
  assert.equal(signedIn.statusCode, 303)
})

test('disabling ends sessions and API tokens for good', async () => {
  const { ada, bo } = await setUp()
  const script = await bo.script()
  for (const action of ['disable', 'enable']) {
    assert.equal((await ada.send('POST', `${bo.path}/${action}.json`)).statusCode, 200)
    for (const send of [bo.send, script]) assert.equal((await send('GET', tokens)).statusCode, 401)
  }
})

test('the last administrator stays one', async () => {
  await setUp()
  const demoteAll = async () => {
    for (const user of await User.all({ where: administrator })) await User.update(user, member)
  }
  await assert.rejects(demoteAll, /last administrator/)
})

test('an API token acts as its user until it is revoked, and hands out no other access', async () => {
  const { ada, bo } = await setUp()
  const script = await ada.script()
  assert.equal((await script('GET', `${people}.json`)).statusCode, 200)
  assert.equal((await script('POST', tokens, { personal_token: { name: 'More' } })).statusCode, 403)
  assert.equal((await script('POST', `${people}.json`, await sampleUser())).statusCode, 403)
  assert.equal((await script('PATCH', '/password', {})).statusCode, 403)

  const list = await ada.send('GET', `${tokens}.json`)
  assert.doesNotMatch(list.body, /pat_|digest/)
  const path = `${tokens}/${list.json()[0].id}.json`
  assert.equal((await bo.send('DELETE', path)).statusCode, 404)
  assert.equal((await ada.send('DELETE', path)).statusCode, 204)
  assert.equal((await script('GET', `${people}.json`)).statusCode, 401)
})
