import assert from 'node:assert/strict'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { SMTPServer } from 'smtp-server'
import { existingDatabaseTest } from '../../support/existing-database.js'
import { scratchApp } from '../../support/scratch-app.js'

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
  const tests = ['auth', 'home', 'tenants_crud', 'books_crud'].map((name) => `test/${name}.test.ts`)
  assert.match(
    (await app.tool('tsx', '--test', '--test-reporter=tap', ...tests)).output,
    /# pass 9\n# fail 0/,
  )
  assert.match((await app.cli('generate', 'auth')).output, /has a resource sessions already/)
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
    assert.match((await app.cli('generate', 'auth')).output, /--model accounts/)
    await app.cli('generate', 'auth', '--model', 'accounts')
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
