import { importLine } from '../../code/import-line.js'
import type { GeneratedNames } from '../../code/resource-names.js'
import type { Files } from '../../code/write-files.js'
import type { FieldArgument } from '../resource/fields.js'
import { literal, sampleSource } from '../resource/resource-templates.js'
import type { SampleRow } from '../resource/sample-rows.js'

/** `fields` are the user's beside the address, and `parents` the rows that they refer to. */
export function testFiles(
  { singular, model }: GeneratedNames,
  fields: readonly FieldArgument[],
  parents: readonly SampleRow[],
  appModule: string,
  prefix: string,
): Files {
  const imports = parents.map((row) => `${importLine(row.model, row.path, 'test/any.ts')}\n`).join('')
  const creations = parents
    .map(
      (row) =>
        `  const ${row.variable} = (await ${row.model}.findBy({})) ?? (await ${row.model}.create(${literal(row.values)}))\n`,
    )
    .join('')
  const values = literal(['email', ...fields.map((field) => sampleSource(field, parents, 0))])
  return {
    'test/signed-in-app.ts': `import { randomUUID } from 'node:crypto'
import { issueToken } from '../app/auth/tokens.js'
import { ${model} } from '../app/models/${singular}.js'
${imports}import { buildApp as buildGuestApp } from '${appModule}'

export async function createUser(password_hash: string | null = null) {
  const email = \`\${randomUUID()}@example.com\`
${creations}  return ${model}.create(${values}, { set: { password_hash } })
}

export async function signIn({ headers }: { headers: Record<string, string> }) {
  headers.cookie = \`session=\${await issueToken('session', await createUser())}\`
}

/** The app, as someone meets it who has signed in. */
export async function buildApp() {
  const app = await buildGuestApp()
  const cookie = \`session=\${await issueToken('session', await createUser())}\`
  const inject = app.inject.bind(app)
  app.inject = ((given: string | { url: string; headers?: { cookie?: string } }) => {
    const options = typeof given === 'string' ? { url: given } : given
    const cookies = [cookie, options.headers?.cookie].filter(Boolean).join('; ')
    return inject({ ...options, headers: { ...options.headers, cookie: cookies } })
  }) as typeof app.inject
  return app
}
`,
    'test/auth.test.ts': `import assert from 'node:assert/strict'
import { test } from 'node:test'
import { mailer, origin } from '../app/auth/mailer.js'
import { hashPassword } from '../app/auth/passwords.js'
import { buildApp } from '${appModule}'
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
      signIn: (password: string, url = '${prefix}/session') => send('POST', url, { session: { email, password } }),
      isSignedIn: async () => (await send('GET', '${prefix}/password/edit')).statusCode === 200,
    }
  }
  return { email, browser }
}

test('a guest signs in, returns to the page that was asked for, and signs out', async () => {
  const ada = (await setUp()).browser()
  const { location } = (await ada.send('GET', '${prefix}/password/edit')).headers
  const form = String(location).replace('/new', '')
  assert.equal((await ada.signIn('wrong', form)).statusCode, 422)
  assert.equal((await ada.signIn(password, form)).headers.location, '${prefix}/password/edit')
  assert.equal(await ada.isSignedIn(), true)
  await ada.send('DELETE', '${prefix}/session')
  assert.equal(await ada.isSignedIn(), false)
  assert.equal((await ada.signIn(password, '${prefix}/session?return_to=//example.com')).headers.location, '/')
})

test('a change of password needs the old one, and ends other sessions', async () => {
  const { browser } = await setUp()
  const [here, there] = [browser(), browser()]
  await Promise.all([here.signIn(password), there.signIn(password)])
  const change = (current_password: string) =>
    here.send('PATCH', '${prefix}/password', { password: { current_password, password: other } })
  assert.equal((await change('wrong')).statusCode, 422)
  assert.equal((await change(password)).statusCode, 303)
  assert.deepEqual([await here.isSignedIn(), await there.isSignedIn()], [true, false])
  assert.equal((await there.signIn(other)).statusCode, 303)
})

test('a reset link works once, and an unknown address gets the same answer', async (t) => {
  const { email, browser } = await setUp()
  const ada = browser()
  const mail = new Promise<string>((resolve) => t.mock.method(mailer, 'send', async ({ text }: { text: string }) => resolve(text)))
  const ask = async (email: string) => (await browser().send('POST', '${prefix}/password_resets', { password_reset: { email } })).headers
  assert.deepEqual((await ask('nobody@example.com'))['set-cookie'], (await ask(email))['set-cookie'])
  const [path = ''] = (await mail).split(origin)[1]?.split('/edit') ?? []
  await ada.send('PATCH', path, { password_reset: { password: other } })
  await ada.send('PATCH', path, { password_reset: { password: 'a third long password' } })
  assert.equal((await ada.signIn(other)).statusCode, 303)
})

test('attempts to sign in are limited', async () => {
  const ada = (await setUp()).browser()
  for (let attempt = 0; attempt < 10; attempt++) await ada.signIn('')
  assert.equal((await ada.signIn(password)).statusCode, 429)
})
`,
  }
}
