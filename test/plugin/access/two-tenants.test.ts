import assert from 'node:assert/strict'
import { databaseTest } from '../../support/databases.js'
import { helpDesk, tables } from './help-desk.js'

const withoutWhere = {
  can: (_action, subject) => typeof subject === 'string' || (subject.tenant_id ?? 1) === 1,
}

const variants = {
  CASL: {},
  scopes: { scoped: true },
  'an ability without where': { authorize: () => withoutWhere },
}

const queries = [
  '',
  '?q[assignee_email_cont]=S',
  '?q[s]=tags_name',
  '?q[assignee_id_eq]=2',
  '?_choices=assignee_id',
]
const bodies = [
  {},
  { assignee_id: 2 },
  { ticket_id: 2 },
  { author_id: 2 },
  { tenant_id: 2 },
  { tag_ids: [2] },
  { notes: [{ id: 2, body: 'x' }] },
  { notes: [{ id: 2, _destroy: true }] },
]

function urlsOf(path: string): string[] {
  const [, before, after] = /^(.*?):(?!format)\w+(.*)$/.exec(path) ?? []
  if (before !== undefined) return [2, 1].flatMap((id) => urlsOf(before + id + after))
  return ['', '.json', '.csv'].map((format) => path.replace('(.:format)', format))
}

for (const [name, options] of Object.entries(variants)) {
  databaseTest(`by ${name}, no route shows or changes what is the other tenant's`, async (database, t) => {
    const { db } = database
    const { app } = await helpDesk(database, t, options)
    const theirs = () =>
      Promise.all(
        Object.entries(tables).map(async ([table, columns]) => {
          const keys = ['id', ...(columns.match(/\w+_id/g) ?? [])]
          return db
            .selectFrom(table)
            .selectAll()
            .where((eb) => eb.or(keys.map((key) => eb(key, '=', 2))))
            .execute()
        }),
      )
    const before = await theirs()
    const statuses = new Set()
    const isLast = ({ methods }) => Number(methods.includes('DELETE'))
    for (const {
      methods: [method],
      path,
    } of app.magicResource.routes.toSorted((a, b) => isLast(a) - isLast(b))) {
      for (const url of urlsOf(path)) {
        const requests =
          method === 'GET'
            ? queries.map((query) => ({ url: url + query }))
            : bodies.map((values) => ({
                url,
                method,
                payload: { name: 'x', body: 'x', subject: 'x', ...values },
              }))
        for (const request of requests) {
          const { statusCode, body, headers } = await app.inject(request)
          const label = `${JSON.stringify(request)} gave ${statusCode}: ${body.slice(0, 200)}`
          assert.ok(statusCode < 500, label)
          assert.doesNotMatch(body + JSON.stringify(headers), /SECRET/, label)
          if (/\/2\b/.test(url)) assert.ok([403, 404].includes(statusCode), label)
          statuses.add(statusCode)
        }
      }
    }
    assert.deepEqual(await theirs(), before)
    for (const status of [200, 201, 303, 404, 422]) assert.ok(statuses.has(status), String(status))
  })
}
