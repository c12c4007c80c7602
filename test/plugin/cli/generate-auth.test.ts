import assert from 'node:assert/strict'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { SMTPServer } from 'smtp-server'
import { appOnDatabase, existingDatabaseTest } from '../../support/existing-database.js'
import { repository, scratchApp } from '../../support/scratch-app.js'
import { serve } from '../../support/serve.js'

test('generated sign-in compiles, passes check and its tests, and keeps those of resources passing', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  await app.cli('generate', 'resource', 'tenants', 'name')
  const generated = await app.cli('generate', 'auth', 'name', 'tenant:references', 'role:enum:agent,customer')
  assert.match(generated.output, /create-user -- you@example.com name=... tenant_id=... role=.../)
  await app.cli('generate', 'resource', 'books', 'title', 'user:references')
  await app.cli('types')
  assert.equal((await app.tool('tsc', '--noEmit')).output, '')
  assert.match((await app.cli('check')).output, /^0 errors and 0 warnings/)
  // No user may create a tenant, so the two tests of tenants are skipped.
  const tests = ['auth', 'people_crud', 'home', 'tenants_crud', 'books_crud'].map(
    (name) => `test/${name}.test.ts`,
  )
  assert.match(
    (await app.tool('tsx', '--test', '--test-reporter=tap', ...tests)).output,
    /# pass 12\n# fail 0\n# cancelled 0\n# skipped 2/,
  )
  assert.match((await app.cli('generate', 'auth')).output, /has sign-in already/)
})

test('beside sessions of its own, an app has those among its lists, and Sign out at the end', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  await app.cli('generate', 'resource', 'sessions', 'title')
  await app.cli('generate', 'auth')
  await app.cli('generate', 'resource', 'venues', 'name')
  app.write({
    'test/menu.ts': `import { buildApp } from './signed-in-app.js'
      console.log((await (await buildApp()).inject('/')).body)
      process.exit()`,
  })
  const [menu] = /<nav.*?<\/nav>/s.exec((await app.tool('tsx', 'test/menu.ts')).stdout)
  assert.match(menu, /Sessions.*Venues.*API tokens.*Sign out/s)
})

test('tests sign in with any role, and a generated one says when the ability forbids its user something', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  await app.cli('generate', 'auth', 'role:enum:volunteer,admin')
  await app.cli('generate', 'resource', 'books', 'title')
  const edit = (path, from, to) => app.write({ [path]: app.read(path).replace(from, to) })
  edit(
    'app/auth/ability.ts',
    "cannot('new', 'sessions')",
    "$&\nif (user.role === 'volunteer') cannot('destroy', 'books')",
  )
  edit('test/resources.test.ts', 'user: signIn', "$&, admin: (browser) => signIn(browser, { role: 'admin' })")
  const run = (name) => app.tool('tsx', '--test', '--test-reporter=tap', `test/${name}.test.ts`)
  assert.match(
    (await run('books_crud')).output,
    /DELETE \/books\/1 answered 403.*role.*test\/signed-in-app\.ts/,
  )
  const { status, output } = await run('resources')
  assert.equal(status, 0, output)
  assert.match(
    output,
    /books::crud as user in en: its button deletes a record # SKIP the ability forbids destroy/,
  )
  assert.match(output, /books::crud as admin in en: its button deletes a record$/m)
})

const walk = `import { buildApp } from './app.js'
import { db } from './db/database.js'
const app = await buildApp()
const send = async (method, url, payload, cookie = '') => app.inject({ method, url, payload, headers: { cookie, host: 'evil.example' } })
const password = 'correct horse battery'
const guest = await send('GET', '/users.json')
await send('PATCH', process.argv[2], { password_reset: { password } })
const [{ value }] = (await send('POST', '/session', { session: { email: 'ADA@example.com', password } })).cookies.filter(({ name }) => name === 'session')
const user = await send('GET', '/users.json', undefined, 'session=' + value)
await send('POST', '/password_resets', { password_reset: { email: 'ada@example.com' } })
const stored = JSON.stringify([await db.selectFrom('account_tokens').selectAll().execute(), await db.selectFrom('accounts').selectAll().execute()])
await db.updateTable('account_tokens').set({ expires_at: '2001-01-01T00:00:00Z' }).where('purpose', '=', 'session').execute()
const late = await send('GET', '/users.json', undefined, 'session=' + value)
console.log(JSON.stringify([guest.statusCode, user.statusCode, late.statusCode, stored.includes(value), stored.includes(password)]))
while ((await db.selectFrom('account_tokens').selectAll().where('purpose', '=', 'reset').execute()).length === 0) await new Promise((done) => setTimeout(done, 10))
await db.destroy()
`

existingDatabaseTest(
  'beside users of its own, an app gets a first account, sessions and mail',
  'create table users (id $key, name text)',
  async (app) => {
    await app.generate()
    assert.match((await app.cli('generate', 'auth')).output, /users is taken, so sign-in uses accounts/)
    const [link] = /\/password_resets\/[^/]+/.exec(
      (await app.tool('tsx', 'scripts/create-account.ts', 'ada@example.com')).output,
    )
    const smtp = new SMTPServer({
      authOptional: true,
      disabledCommands: ['STARTTLS'],
      onData: async (stream, _session, done) => done(null, smtp.emit('mail', await text(stream)) && 'OK'),
    })
    await once(smtp.listen(0, '127.0.0.1'), 'listening')
    const mail = once(smtp, 'mail')
    const settings = {
      NODE_ENV: 'development',
      SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}`,
      APP_URL: 'https://shop.example',
    }
    app.write({
      'walk.mjs': walk,
      'start.mjs': `Object.assign(process.env, ${JSON.stringify(settings)}); await import('./walk.mjs')`,
    })
    const { output } = await app.tool('tsx', 'start.mjs', link).finally(() => smtp.close())
    assert.equal(output, '[401,200,401,false,false]\n')
    assert.match((await mail)[0], /To: ada@example.com.*https:\/\/shop.example\/password_resets\//s)
  },
)

/** An app with sign-in, and the path of the link with which Ada chooses her password. */
async function appWithAda(t) {
  const app = scratchApp(t)
  await app.cli('install')
  await app.cli('generate', 'auth')
  const [link] = /\/password_resets\/[^/]+/.exec(
    (await app.tool('tsx', 'scripts/create-user.ts', 'ada@example.com')).output,
  )
  const start = (...settings: string[]) =>
    serve(
      t,
      app.root,
      'env',
      '-u',
      'NODE_ENV',
      ...settings,
      join(repository, 'node_modules/.bin/tsx'),
      'server.ts',
    )
  return { link, start }
}

function send(url: string, method: string, body: object) {
  const headers = { 'content-type': 'application/json' }
  return fetch(url, { method, headers, body: JSON.stringify(body), redirect: 'manual' })
}

const askForLink = (origin: string) =>
  send(`${origin}/password_resets`, 'POST', { password_reset: { email: 'ada@example.com' } })

test('only in development does mail go to the log, and the session cookie over plain HTTP', async (t) => {
  const { link, start } = await appWithAda(t)
  const session = { email: 'ada@example.com', password: 'correct horse battery' }
  const cookieFrom = async (origin) =>
    (await send(`${origin}/session`, 'POST', { session })).headers
      .getSetCookie()
      .find((line) => line.startsWith('session='))
  await assert.rejects(start('NODE_ENV=staging').origin(), /Set SMTP_URL, MAIL_FROM and APP_URL/)

  const unset = start()
  await send((await unset.origin()) + link, 'PATCH', { password_reset: session })
  assert.match(await cookieFrom(await unset.origin()), /; Secure/)
  await askForLink(await unset.origin())
  await unset.printed(/Set SMTP_URL/)
  assert.doesNotMatch(unset.output(), /password_resets\/[\w-]{40}/)

  const development = start('NODE_ENV=development')
  assert.doesNotMatch(await cookieFrom(await development.origin()), /; Secure/)
  await askForLink(await development.origin())
  await development.printed(/Mail to ada@example.com[\s\S]*password_resets\/[\w-]{43}/)
})

test('in production no token reaches the log or a Referer, and nothing goes to a mail server without TLS', async (t) => {
  const { link, start } = await appWithAda(t)
  const received: string[] = []
  const smtp = new SMTPServer({
    allowInsecureAuth: true,
    disabledCommands: ['STARTTLS'],
    onAuth: ({ password }, _session, done) => done(null, { user: received.push(password) }),
    onData: async (stream, _session, done) => done(null, `${received.push(await text(stream))}`),
  })
  await once(smtp.listen(0, '127.0.0.1'), 'listening')
  t.after(() => smtp.close())
  const server = start(
    'NODE_ENV=production',
    'LOG_LEVEL=info',
    `SMTP_URL=smtp://app:hunter2@127.0.0.1:${smtp.server.address().port}`,
    'MAIL_FROM=app@example.com',
    'APP_URL=https://shop.example',
  )
  const origin = await server.origin()
  assert.equal((await fetch(`${origin}${link}/edit`)).headers.get('referrer-policy'), 'strict-origin')
  await fetch(`${origin}${link}/no/such/page`)
  await fetch(`${origin}/?token=pat_${link.split('/')[2]}`)
  await fetch(`${origin}/session/new?return_to=${encodeURIComponent(link)}`)
  await send(origin + link, 'PATCH', { password_reset: { password: 'short' } })
  await askForLink(origin)
  await server.printed(/STARTTLS/)

  assert.deepEqual(received, [])
  assert.match(server.output(), /"url":"\/password_resets\/\[hidden]\/edit"/)
  assert.doesNotMatch(server.output(), new RegExp(`${link.split('/')[2]}|hunter2`))
})

test("a model's hooks get the signed-in user as their actor, with its type", async (t) => {
  const app = await appOnDatabase(t, 'sqlite', 'create table notes (id $key, text text)')
  await app.generate()
  await app.cli('generate', 'auth')
  const hook = 'afterCommit: ({ actor }) => console.log("Written by", actor?.email),\n  store:'
  for (const path of ['app/models/note.ts', 'app/models/user.ts'])
    app.write({ [path]: app.read(path).replace('store:', hook) })
  await app.assertSound()
  app.write({
    'write.mjs': `import { buildApp } from './test/signed-in-app.js'
      import { User } from './app/models/user.js'
      const app = await buildApp()
      await app.inject({ method: 'POST', url: '/notes.json', payload: { text: 'Hello' } })
      console.log('Signed in as', (await User.findBy({})).email)`,
  })
  assert.match(
    (await app.tool('tsx', 'write.mjs')).output,
    /^Written by undefined\nWritten by (\S+@example.com)\nSigned in as \1\n$/,
  )
})

test('generated sign-in takes r&d@example.com, and keeps the form of a user whose session has ended', async (t) => {
  const app = await appOnDatabase(t, 'sqlite', 'create table notes (id $key, text text)')
  await app.generate()
  await app.cli('generate', 'auth')
  app.write({
    'resume.mjs': `import { buildApp } from './app.js'
      import { hashPassword } from './app/auth/passwords.js'
      import { User } from './app/models/user.js'
      const app = await buildApp()
      const session = { email: 'r&d@example.com', password: 'correct horse battery' }
      await User.create({ email: session.email }, { set: { password_hash: await hashPassword(session.password) } })
      const cookies = {}
      async function send(url, payload) {
        const answer = await app.inject({ method: payload ? 'POST' : 'GET', url, payload, cookies, headers: { accept: 'text/html' } })
        for (const { name, value } of answer.cookies) cookies[name] = value
        return answer
      }
      await send('/session', { session })
      const [, _form] = /name="_form" value="(.*?)"/.exec((await send('/notes/new')).body)
      delete cookies.session
      const signIn = (await send('/notes', { _form, note: { text: 'Long typed' } })).headers.location
      const page = (await send(signIn.replace('/new', ''), { session })).headers.location
      const here = (await send(page)).body.includes('Long typed')
      delete cookies.magic_forms
      console.log(here, (await send(page)).body.includes('Long typed'))`,
  })
  assert.equal((await app.tool('tsx', 'resume.mjs')).output, 'true false\n')
})

test('in a language that lacks its texts, sign-in keeps its meaning, and check lists them all', async (t) => {
  const app = scratchApp(t, {
    'config/locales/de/home.yml': 'de:\n  home:\n    heading: Übersicht',
    'visit.ts': `import { buildApp } from './app.js'
import { db } from './db/database.js'
const app = await buildApp()
for (const url of ['/session/new', '/password_resets/new'])
  console.log((await app.inject({ url, headers: { 'accept-language': 'de' } })).body)
await app.close()
await db.destroy()
`,
  })
  await app.cli('install')
  await app.cli('generate', 'auth')
  const { output } = await app.tool('tsx', 'visit.ts')
  assert.deepEqual(
    [...output.matchAll(/<(?:h1|button type="submit"|a [^>]*mr-button)[^>]*>([^<]*)/g)].map(
      ([, label]) => label,
    ),
    ['Anmelden', 'Anmelden', 'Forgot your password?', 'Reset your password', 'Send a link'],
  )
  const findings = (await app.cli('check')).output
  const written = ['auth', 'people'].map((name) => app.read(`config/locales/en/${name}.yml`)).join('')
  for (const [, name] of written.matchAll(/^ +(\w+): /gm))
    assert.match(findings, RegExp(`de\\.[\\w.]+\\.${name} `))
})
