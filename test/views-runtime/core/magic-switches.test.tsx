import assert from 'node:assert/strict'
import { test } from 'node:test'
import { agency, User } from '../../support/agency.js'

const switches = {
  forceResourceNameDefinition: {
    code: 'FST_MAGIC_RESOURCE_NAME_REQUIRED',
    use: ({ r }) => r(new User({ id: 1 })).pathTo('::crud#show'),
    result: '/users/1',
  },
  assertResourceNameInController: {
    code: 'FST_MAGIC_FOREIGN_RECORD',
    use: ({ r }) => Object.assign(r, { resource: new User({ id: 1 }) }).resource.id,
    result: 1,
  },
  disableContentForHelper: {
    code: 'FST_MAGIC_CONTENT_DISABLED',
    use: ({ r }) => r.contentFor('note', 'kept') ?? r.content('note'),
    result: 'kept',
  },
}

for (const [name, { code, use, result }] of Object.entries(switches)) {
  for (const options of [{}, { magic: 'none' }, { magic: 'full', [name]: 'exception' }]) {
    test(`${name} throws with ${JSON.stringify(options)}`, async (t) => {
      const { run } = await agency(t, options)
      await assert.rejects(run('/properties', use), { code, message: new RegExp(name) })
    })
  }

  for (const options of [{ magic: 'try' }, { [name]: 'warning' }]) {
    test(`${name} warns and goes on with ${JSON.stringify(options)}`, async (t) => {
      const { run, app } = await agency(t, options)
      assert.equal(await run('/properties', use), result)
      assert.deepEqual(
        app.logs.map(({ level, msg }) => [level, msg.includes(name)]),
        [[40, true]],
      )
    })
  }

  for (const options of [{ magic: 'full' }, { [name]: false }]) {
    test(`${name} is silent with ${JSON.stringify(options)}`, async (t) => {
      const { run, app } = await agency(t, options)
      assert.equal(await run('/properties', use), result)
      assert.deepEqual(app.logs, [])
    })
  }
}

test('every record of a collection is held to the resource', async (t) => {
  const { run } = await agency(t)
  await assert.rejects(
    run('/properties', ({ r }) => Object.assign(r, { resources: [{ id: 1 }, new User()] })),
    { code: 'FST_MAGIC_FOREIGN_RECORD' },
  )
})
