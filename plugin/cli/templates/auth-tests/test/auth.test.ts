import assert from 'node:assert/strict'
import { test } from 'node:test'
import { mailer, origin } from '../app/auth/mailer.js'
import { hashPassword } from '../app/auth/passwords.js'
import { buildApp } from '../app.js'
import { createUser } from './signed-in-app.js'

const password = 'correct horse battery'
const other = 'another long password'

async function setUp() {
  const app = await buildApp()
  const { email } = await createUser(await hashPassword(password))

  /** A browser that keeps its cookies. */
  function browser() {
    const cookies: Record<string, string> = {}
    async function send(method: 'GET' | 'POST' | 'PATCH' | 'DELETE', url: string, payload?: object) {
      const response = await app.inject({ method, url, payload, cookies, headers: { accept: 'text/html' } })
      for (const { name, value } of response.cookies) if (value) cookies[name] = value
      return response
    }
    return {
      send,
      signIn: (password: string, url = '/session') => send('POST', url, { session: { email, password } }),
      isSignedIn: async () => (await send('GET', '/password/edit')).statusCode === 200,
    }
  }
  return { email, browser }
}

test('a guest signs in, returns to the page that was asked for, and signs out', async () => {
  const ada = (await setUp()).browser()
  const { location } = (await ada.send('GET', '/password/edit')).headers
  const form = String(location).replace('/new', '')
  assert.equal((await ada.signIn('wrong', form)).statusCode, 422)
  assert.equal((await ada.signIn(password, form)).headers.location, '/password/edit')
  assert.equal(await ada.isSignedIn(), true)
  await ada.send('DELETE', '/session')
  assert.equal(await ada.isSignedIn(), false)
  assert.equal((await ada.signIn(password, '/session?return_to=//example.com')).headers.location, '/')
})

test('a change of password needs the old one, and ends other sessions', async () => {
  const { browser } = await setUp()
  const [here, there] = [browser(), browser()]
  await Promise.all([here.signIn(password), there.signIn(password)])
  const change = (current_password: string) =>
    here.send('PATCH', '/password', { password: { current_password, password: other } })
  assert.equal((await change('wrong')).statusCode, 422)
  assert.equal((await change(password)).statusCode, 303)
  assert.deepEqual([await here.isSignedIn(), await there.isSignedIn()], [true, false])
  assert.equal((await there.signIn(other)).statusCode, 303)
})

test('a reset link works once, and an unknown address gets the same answer', async (t) => {
  const { email, browser } = await setUp()
  const ada = browser()
  const mail = new Promise<string>((resolve) =>
    t.mock.method(mailer, 'send', async ({ text }: { text: string }) => resolve(text)),
  )
  const ask = async (email: string) =>
    (await browser().send('POST', '/password_resets', { password_reset: { email } })).headers
  assert.deepEqual((await ask('nobody@example.com'))['set-cookie'], (await ask(email))['set-cookie'])
  const [path = ''] = (await mail).split(origin)[1]?.split('/edit') ?? []
  assert.equal((await ada.send('GET', `${path}/edit`)).statusCode, 200)
  await ada.send('PATCH', path, { password_reset: { password: other } })
  await ada.send('PATCH', path, { password_reset: { password: 'a third long password' } })
  assert.equal((await ada.signIn(other)).statusCode, 303)
})

test('failed attempts to sign in are limited', async () => {
  const { browser } = await setUp()
  for (let attempt = 0; attempt < 9; attempt++) await browser().signIn('')
  assert.equal((await browser().signIn(password)).statusCode, 303)
  assert.equal((await browser().signIn('')).statusCode, 422)
  assert.equal((await browser().signIn(password)).statusCode, 429)
})
