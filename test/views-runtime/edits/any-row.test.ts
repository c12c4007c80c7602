import assert from 'node:assert/strict'
import fc from 'fast-check'
import { databaseTest } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { pageForm } from '../../support/page-form.js'
import { storedValues } from './stored-values.js'
import { thingsApp } from './things-app.js'

const edits = {
  name: 'new',
  title: 'abcd',
  qty: '7',
  notes: 'typed',
  seen_at: '2001-02-03T04:05',
  data: '{"k":[0]}',
}

databaseTest(
  'whatever a row holds, an edit of one field leaves every other column as it is',
  async (database, t) => {
    const { names, columns, shape, row } = storedValues(database.kind)
    const { app, insert, raw, edit, updates } = await thingsApp(database, t, columns, shape)
    const field = fc.constantFrom(...Object.keys(edits))

    const property = fc.asyncProperty(row, field, fc.boolean(), async (values, edited, failsFirst) => {
      const id = await insert(values)
      const { [edited]: old, ...others } = await raw(['name', ...names], id)
      assert.equal((await app.inject(`/things/${id}`)).statusCode, 200, app.logs.at(-1)?.msg)
      let form = await edit(id)

      const count = updates().length
      const untouched = await form.submit()
      assert.equal(
        untouched.statusCode,
        303,
        elements(untouched.body, 'li')
          .map(({ text }) => text)
          .join(),
      )
      assert.equal(updates().length, count, updates().at(-1)?.slice(0, 100))

      if (failsFirst) {
        const refused = await form.submit({ 'thing[name]': '' })
        assert.equal(refused.statusCode, 422)
        form = pageForm(app, refused.body)
      }
      const saved = await form.submit({ 'thing[name]': 'old', [`thing[${edited}]`]: edits[edited] })
      assert.equal(
        saved.statusCode,
        303,
        elements(saved.body, 'li')
          .map(({ text }) => text)
          .join(),
      )
      const { [edited]: now, ...after } = await raw(['name', ...names], id)
      assert.deepEqual(after, others)
      assert.notEqual(now, old)
    })
    await fc.assert(property, { seed: 20261223, numRuns: Number(process.env.RUNS ?? 40), endOnFailure: true })
    assert.equal((await app.inject('/things?per_page=100')).statusCode, 200)
  },
)
