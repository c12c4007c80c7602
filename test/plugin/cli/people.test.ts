import assert from 'node:assert/strict'
import { test } from 'node:test'
import { execute, existingDatabaseTest } from '../../support/existing-database.js'
import { scratchApp } from '../../support/scratch-app.js'

/** Runs in the app, where Ada (1) and Bo (2) are of one firm, and Cy (3) is of another. */
const walk = `import assert from 'node:assert/strict'
import { buildApp } from './app.js'
import { mailer } from './app/auth/mailer.js'
import { hashPassword } from './app/auth/passwords.js'
import { issueToken } from './app/auth/tokens.js'
import { Account } from './app/models/account.js'
import { db } from './db/database.js'

const app = await buildApp()
const mails = []
mailer.send = async ({ text }) => mails.push(/\\/password_resets\\/[\\w-]+/.exec(text)[0])
const client = (headers) => (method, url, payload) => app.inject({ method, url, payload, headers })
const signIn = async (id) => client({ cookie: 'session=' + (await issueToken('session', await Account.find(id))) })
const status = async (answer, expected) => assert.equal((await answer).statusCode, expected, (await answer).body)
const [guest, ada, bo, cy] = [client({}), await signIn(1), await signIn(2), await signIn(3)]
const people = '/admin/accounts'
const password = 'correct horse battery'

// Firms stay apart.
assert.deepEqual((await Account.all()).map(({ admin }) => admin), [true, false, true])
assert.deepEqual((await cy('GET', people + '.json')).json().map(({ id }) => id), [3])
for (const action of ['disable', 'invite']) await status(cy('POST', people + '/2/' + action + '.json'), 404)
await status(cy('PATCH', people + '/2.json', { admin: true }), 404)
await status(bo('GET', people), 403)
for (const values of [{ firm_id: 2 }, { email: 'mine@example.com' }, { disabled_at: new Date() }, { password_hash: 'x' }])
  await status(ada('PATCH', people + '/2.json', values), 422)
await status(ada('PATCH', people + '/1.json', { role: 'agent' }), 422)
await status(ada('POST', people + '/1/disable.json'), 403)
await status(ada('PATCH', people + '/2.json', { role: 'agent' }), 200)

// An invitation expires, and a new one replaces it.
const invited = await ada('POST', people + '.json', { email: 'di@example.com', role: 'agent', firm_id: 2 })
assert.equal(invited.json().firm_id, 1)
const opens = async (link) => (await guest('GET', link + '/edit')).statusCode === 200
await status(ada('POST', people + '/4/invite.json'), 200)
assert.deepEqual([await opens(mails[0]), await opens(mails[1])], [false, true])
await db.updateTable('account_tokens').set({ expires_at: '2001-01-01T00:00:00Z' }).where('purpose', '=', 'invitation').execute()
assert.equal(await opens(mails[1]), false)

// Someone who is disabled has no way in, and old links stay dead.
await Account.update(await Account.find(4), {}, { set: { password_hash: await hashPassword(password) } })
await status(ada('POST', people + '/4/invite.json'), 403)
const reset = '/password_resets/' + (await issueToken('reset', await Account.find(4)))
for (const [action, signInStatus] of [['disable', 422], ['enable', 303]]) {
  await status(ada('POST', people + '/4/' + action + '.json'), 200)
  await status(guest('POST', '/session', { session: { email: 'di@example.com', password } }), signInStatus)
  assert.equal(await opens(reset), false)
}

// A token is in one answer, and its digest in none.
const mint = (values) => bo('POST', '/personal_tokens', { personal_token: values })
const bearer = (token) => client({ authorization: 'Bearer ' + token, accept: 'text/html' })
const shown = await mint({ name: 'Export', account_id: 1 })
const [token] = /pat_[\\w-]{43}/.exec(shown.body)
assert.equal(shown.headers['cache-control'], 'no-store')
await status(mint({ name: 'Export' }), 422)
await status(bo('POST', '/personal_tokens.json', { name: 'Other' }), 406)
await status(bearer(token)('GET', '/firms.json'), 200)
await status(bearer(token)('GET', people), 403)
await status(bearer(token + 'x')('GET', '/firms'), 401)
const [{ token_digest, ...row }, ...others] = await db.selectFrom('personal_tokens').selectAll().execute()
assert.deepEqual([row.account_id, Boolean(row.last_used_at), others], [2, true, []])
const pages = await Promise.all(['', '.json'].map(async (format) => (await bo('GET', '/personal_tokens' + format)).body))
assert.doesNotMatch(JSON.stringify([pages, shown.headers, row]), new RegExp(token + '|' + token_digest))
const [expired] = /pat_[\\w-]{43}/.exec((await mint({ name: 'Old', valid_until: '2001-01-01' })).body)
await status(bearer(expired)('GET', '/firms.json'), 401)
await bo('PATCH', '/password_resets/' + (await issueToken('reset', await Account.find(2))), { password_reset: { password } })
await status(bearer(token)('GET', '/firms.json'), 401)

// Of two administrators who remove each other at once, one stays.
for (let round = 0; round < 6; round++) {
  for (const id of [1, 2]) await Account.update(await Account.find(id), { admin: true }, { set: { disabled_at: null } })
  const sessions = [await signIn(1), await signIn(2)]
  const answers = await Promise.all(sessions.map((send, index) =>
    round % 2 ? send('POST', people + '/' + (2 - index) + '/disable.json') : send('PATCH', people + '/' + (2 - index) + '.json', { admin: false })))
  assert.match(answers.map(({ statusCode }) => statusCode).sort().join(), /^200,4\\d\\d$/)
  assert.equal(await Account.count({ firm_id: 1, admin: true, disabled_at: null }), 1)
}
await db.destroy()
console.log('Done')
`

existingDatabaseTest(
  'administrators invite, disable and promote the people of their own tenant, and tokens act as their users',
  `create table firms (id $key, name text); insert into firms values (1, 'Acme'), (2, 'Globex')`,
  async (app) => {
    await app.generate()
    await app.cli('generate', 'auth', 'firm:references', 'role:enum:agent,customer', '--model', 'accounts')
    await app.assertSound()
    // Another app's migrations, in a schema of its own.
    if (app.kind === 'postgres')
      await execute(
        app.kind,
        app.url,
        'create schema other; create table other.kysely_migration_lock (id text)',
      )
    for (const [name, firm] of Object.entries({ ada: 1, bo: 1, cy: 2 })) {
      const fields = [`${name}@example.com`, `firm_id=${firm}`, 'role=customer']
      assert.match(
        (await app.tool('tsx', 'scripts/create-account.ts', ...fields)).output,
        /choose a password/,
      )
    }
    app.write({ 'walk.mjs': walk })
    assert.equal((await app.tool('tsx', 'walk.mjs')).output, 'Done\n')
  },
)

test('an own role admin is the administrator, and an ability without the rules for people keeps their page closed', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  await app.cli('generate', 'auth', 'role:enum:admin,clerk')
  assert.doesNotMatch(app.read('app/models/user.ts'), /admin: /)
  const path = 'app/auth/ability.ts'
  app.write({
    [path]: app.read(path).replace(/ {4}(?:addPeopleRules\(|cannot\(\[).*\n/g, ''),
    'try.mjs': `import { buildApp } from './app.js'
      import { issueToken } from './app/auth/tokens.js'
      import { User } from './app/models/user.js'
      const app = await buildApp()
      for (const role of ['clerk', 'admin']) {
        const user = await User.create({ email: role + '@example.com', role })
        const headers = { cookie: 'session=' + (await issueToken('session', user)) }
        const answer = await app.inject({ method: 'PATCH', url: '/admin/users/' + user.id + '.json', payload: { role: role === 'admin' ? 'clerk' : 'admin' }, headers })
        console.log(answer.statusCode, answer.json().errors?.[''][0] ?? '')
      }`,
  })
  assert.equal(
    (await app.tool('tsx', 'try.mjs')).output,
    '403 \n422 Only another administrator can change your role.\n',
  )

  // An app that wants neither page removes their routes, and keeps the files.
  const without = (file, pattern) => ({ [file]: app.read(file).replace(pattern, '') })
  app.write({
    ...without('config/routes.ts', / {2}resources\('personal_tokens'.*\n {2}}\)\n/s),
    ...without('config/navigation.ts', /{ to: '(?:users::people|personal_tokens)#index'.*?},/g),
  })
  assert.doesNotMatch(app.read('config/routes.ts'), /people/)
  assert.match((await app.cli('check')).output, /^0 errors/m)
})
