import assert from 'node:assert/strict'
import { test } from 'node:test'
import { existingDatabaseTest } from '../../support/existing-database.js'
import { scratchApp } from '../../support/scratch-app.js'

/** Runs `generate` with each line's words, and gives all that it printed. */
async function generate(app, ...lines: string[]) {
  let printed = ''
  for (const line of lines) {
    const { status, output } = await app.cli('generate', ...line.split(' '))
    assert.equal(status, 0, output)
    printed += output
  }
  return printed
}

/** Creates a user for each set of values, and gives for each a function that makes their requests. */
async function signIn(app, ...users: object[]) {
  app.write({
    'sign-in.mjs': `import { issueToken } from './app/auth/tokens.js'
      import { User } from './app/models/user.js'
      import { db } from './db/database.js'
      import { migrate } from './db/migrate.js'
      await migrate()
      for (const values of JSON.parse(process.argv[2])) console.log(await issueToken('session', await User.create(values)))
      await db.destroy()`,
  })
  const { status, stdout, output } = await app.tool('tsx', 'sign-in.mjs', JSON.stringify(users))
  assert.equal(status, 0, output)
  return stdout
    .trim()
    .split('\n')
    .map((token) => (method, path, values?) => [method, `${path}.json`, values, `session=${token}`])
}

/** Each step is a request, and its status or the ids of the rows that it lists. */
async function assertAnswers(app, steps) {
  const answers = await app.visit(...steps.map(([request]) => request))
  const line = ([method, url], answer) => `${method} ${url} ${JSON.stringify(answer)}`
  assert.deepEqual(
    answers.map(({ status, json }, index) =>
      line(steps[index][0], Array.isArray(json) ? json.map(({ id }) => id) : status),
    ),
    steps.map(([request, expected]) => line(request, expected)),
  )
}

existingDatabaseTest(
  'tenants are apart, in resources that are generated before and after sign-in',
  'create table unrelated (id $key)',
  async (app) => {
    const output = await generate(
      app,
      'resource firms name',
      'resource projects name:string:unique firm:references',
      'resource tasks title project:references',
      'resource notes text',
      'auth firm:references:optional',
      'resource users',
      'resource tags name:string:unique firm:references',
      'resource steps title task:references',
      'resource codes code:string:unique task:references',
      'resource memos text',
      'resource countries name --shared',
    )
    assert.match(output, /These belong to no firm, so they are closed: notes\./)
    assert.match(output, /Added firm:references, so that each firm has memos of its own/)
    await app.assertSound()
    for (const id of [1, 2])
      assert.equal(
        (await app.tool('tsx', 'scripts/create-firm.ts', 'name=Acme')).output,
        `Give its users firm_id=${id}\n`,
      )
    const [ada, bo, stray] = await signIn(
      app,
      { email: 'ada@example.com', firm_id: 1 },
      { email: 'bo@example.com', firm_id: 2 },
      { email: 'stray@example.com' },
    )
    const rows = (id) => ({
      projects: { name: 'Same' },
      tasks: { title: 'Same', project_id: id },
      tags: { name: 'Same' },
      steps: { title: 'Same', task_id: id },
      codes: { code: 'Same', task_id: id },
      memos: { text: 'Same' },
    })
    const owned = Object.keys(rows(1))
    await assertAnswers(app, [
      ...owned.flatMap((name) => [
        [ada('POST', `/${name}`, rows(1)[name]), 201],
        [bo('POST', `/${name}`, rows(2)[name]), 201],
        [stray('POST', `/${name}`, rows(1)[name]), 403],
        [bo('PATCH', `/${name}/1`, rows(2)[name]), 404],
        [bo('DELETE', `/${name}/1`), 404],
      ]),
      [bo('POST', '/tasks', rows(1).tasks), 422],
      [bo('PATCH', '/steps/2', { task_id: 1 }), 422],
      [bo('PATCH', '/tags/2', { firm_id: 1 }), 422],
      [bo('PATCH', '/users/2', { firm_id: 1 }), 403],
      [bo('PATCH', '/firms/1', { name: 'Mine' }), 404],
      [bo('PATCH', '/firms/2', { name: 'Mine' }), 200],
      [bo('DELETE', '/firms/2'), 403],
      [bo('POST', '/firms', { name: 'Third' }), 403],
      ...['projects', 'tags', 'codes'].map((name) => [bo('POST', `/${name}`, rows(2)[name]), 422]),
      [bo('POST', '/memos', { text: 'Planted', firm_id: 1 }), 201],
      ...[...owned, 'users', 'firms'].flatMap((name) => [
        [ada('GET', `/${name}`), [1]],
        [bo('GET', `/${name}/1`), 404],
        [stray('GET', `/${name}`), 403],
      ]),
      [ada('GET', '/notes'), 403],
      [ada('GET', '/countries'), []],
      [ada('POST', '/countries', { name: 'Mine' }), 403],
    ])

    // The generated tests run in memory, whatever the app's database is.
    if (app.kind === 'postgres') return
    const tests = ['projects_crud', 'notes_crud', 'steps_crud', 'codes_crud', 'resources'].map(
      (name) => `${name}.test.ts`,
    )
    const report = await app.tool(
      'tsx',
      '--test',
      '--test-reporter=tap',
      ...tests.map((name) => `test/${name}`),
    )
    assert.deepEqual(report.output.match(/^ *not ok.*(?:\n .*){1,12}/gm), null)
    assert.match(report.output, /ok \d+ - steps can be created, changed and deleted\n/)
  },
)

existingDatabaseTest(
  'the tables of an existing database are kept apart too, before and after sign-in',
  `create table "Shop" ("Code" varchar(3) primary key); insert into "Shop" values ('A'), ('B');
  create table orders (id $key, "ShopCode" varchar(3) not null references "Shop");
  create table lines (id $key, order_id integer references orders);
  create table salaries (id $key);
  insert into orders values (1, 'A'), (2, 'B'); insert into lines values (1, 1), (2, 2), (3, null)`,
  async (app) => {
    await generate(app, 'from-database Shop orders', 'auth shop:references')
    assert.match(await generate(app, 'from-database lines salaries'), /so they are closed: salaries\./)
    await app.assertSound()
    const [bo] = await signIn(app, { email: 'bo@example.com', shop_id: 'B' })
    await assertAnswers(app, [
      [bo('GET', '/orders'), [2]],
      [bo('GET', '/lines'), [2]],
      [bo('GET', '/shops/A'), 404],
      [bo('GET', '/shops/B'), 200],
      [bo('GET', '/salaries'), 403],
    ])
  },
)

test('the generators ask which reference is the tenant, and leave the rules of an edited ability in force', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  await generate(app, 'resource roles name', 'resource shops name')
  const unclear = await app.cli('generate', 'auth', 'role:references', 'shop:references')
  assert.match(unclear.stderr, /--tenant role, or --tenant shop, or --tenant none/)
  await generate(app, 'auth role:references shop:references --tenant shop')

  const path = 'app/auth/ability.ts'
  app.write({ [path]: app.read(path).replace(/ {2}}\n {2}return/, `    cannot('destroy', 'all')\n$&`) })
  await generate(app, 'resource books title')
  assert.match(
    app.read(path),
    /can\('manage', 'books', { shop_id: user.shop_id }\)\n.*\n {4}cannot\('destroy'/,
  )

  const rewritten = app.read(path).replace('user?.shop_id != null', 'user')
  app.write({ [path]: rewritten })
  assert.match(
    await generate(app, 'resource pages book:references'),
    /Add this to .*\n.*'pages', { 'book.shop_id'/,
  )
  assert.equal(app.read(path), rewritten)
})
