import assert from 'node:assert/strict'
import { defineModel, defineRoutes, parseForm, R, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, form } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { text } from '../../support/html.js'
import { openForm } from '../../support/page-form.js'
import { thingsApp } from '../../views-runtime/edits/things-app.js'
import { json } from './library-app.js'

const schema = z.object({ name: z.string().default(''), due_at: z.date(), born_on: z.date().nullish() })

async function taskApp({ db, createTables }, t) {
  await createTables({ tasks: 'name text, due_at timestamptz, born_on date' })
  const Task = defineModel('tasks', { schema, store: kyselyStore(db, 'tasks'), searchable: ['due_at'] })
  const state = { zone: 'America/New_York' }
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('tasks')),
    models: [Task],
    controllers: { 'tasks::crud': resourceController(Task) },
    timeZone: () => state.zone,
    locales: { en: { tasks: { due: '{{at, datetime(hour: numeric; hour12: false)}}' } } },
    views: {
      'tasks/show': ({ r, resource }) => (
        <p>
          <R.FieldValue name="due_at" />|{r.t('due', { at: resource.due_at })}
        </p>
      ),
    },
  })
  return { app, state, Task, dueOf: async (id) => (await app.inject(`/tasks/${id}.json`)).json().due_at }
}

databaseTest('forms, pages and texts are in the zone, and JSON in UTC', async (database, t) => {
  const { app, dueOf, state } = await taskApp(database, t)
  const page = await openForm(app, '/tasks/new')
  await page.submit({ 'task[due_at]': '2025-07-01T22:30', 'task[born_on]': '2000-01-01' })
  await app.inject(form('/tasks', { 'task[due_at]': '2025-01-01T22:30' }))
  await app.inject(json('POST', '/tasks', { due_at: '2025-07-01T22:30' }))
  assert.deepEqual(
    [await dueOf(1), await dueOf(2), await dueOf(3)],
    ['2025-07-02T02:30:00.000Z', '2025-01-02T03:30:00.000Z', '2025-07-01T22:30:00.000Z'],
  )
  assert.match(text((await app.inject('/tasks/1')).body, 'p'), /^Jul 1, 2025, 10:30\sPM EDT\|22$/)
  const edit = await openForm(app, '/tasks/1/edit')
  assert.deepEqual(
    [edit.values['task[due_at]'], edit.values['task[born_on]']],
    ['2025-07-01T22:30', '2000-01-01'],
  )
  assert.match((await app.inject('/tasks/1/edit')).body, /Time zone: America\/New York/)
  state.zone = 'Asia/Tokyo'
  await edit.submit({ 'task[due_at]': '2025-07-01T23:00' })
  assert.equal(await dueOf(1), '2025-07-02T03:00:00.000Z')
  const { value } = await parseForm(schema, { due_at: '2025-07-01T09:00', _zone_due_at: 'Asia/Tokyo' })
  assert.equal(value.due_at.toJSON(), '2025-07-01T00:00:00.000Z')
  state.zone = 'Mars/Olympus'
  assert.equal((await app.inject('/tasks')).json().code, 'FST_MAGIC_INVALID_TIME_ZONE')
})

databaseTest('a skipped time is an error, and an untouched ambiguous one stays', async (database, t) => {
  const { app, Task, dueOf } = await taskApp(database, t)
  await Task.create({ due_at: '2025-11-02T06:30:00Z' })
  const page = await openForm(app, '/tasks/1/edit')
  assert.match((await page.submit({ 'task[due_at]': '2025-03-09T02:30' })).body, /does not exist/)
  for (const changes of [{ 'task[name]': 'A' }, { 'task[name]': 'B', 'task[_shown]': null }]) {
    assert.equal((await page.submit(changes)).statusCode, 303)
    assert.equal(await dueOf(1), '2025-11-02T06:30:00.000Z')
  }
})

databaseTest('a day in a filter is that of the zone, also one of 23 hours', async (database, t) => {
  const { app, Task } = await taskApp(database, t)
  for (const due_at of ['2025-03-09T04:59Z', '2025-03-09T05:00Z', '2025-03-10T03:59Z', '2025-03-10T04:00Z'])
    await Task.create({ due_at })
  assert.deepEqual(
    (await app.inject('/tasks.json?q[due_at_eq]=2025-03-09')).json().map(({ id }) => id),
    [2, 3],
  )
})

databaseTest('only a column of dates gets a date control, whatever its name', async (database, t) => {
  const shape = { order_date: z.date(), due: z.date(), born: z.date().meta({ format: 'date' }) }
  const columns = 'order_date timestamptz, due date, born timestamptz'
  const { app, Thing, edit } = await thingsApp(database, t, columns, shape, {
    model: { searchable: ['order_date'] },
    options: { timeZone: 'America/Los_Angeles' },
  })
  await Thing.create({ name: 'A', order_date: '2025-03-05T02:30Z', due: '2025-03-05', born: '2000-01-01' })
  const page = await edit()
  assert.deepEqual(
    Object.keys(shape).map((name) => page.values[`thing[${name}]`]),
    ['2025-03-04T18:30', '2025-03-05', '2000-01-01'],
  )
  assert.match((await app.inject('/things/1')).body, /Mar 4, 2025, 6:30\sPM PST/)
  assert.equal((await app.inject('/things.json?q[order_date_eq]=2025-03-04')).json().length, 1)
  await page.submit({ 'thing[order_date]': '2025-03-06T18:30', 'thing[due]': '2025-03-06' })
  const { order_date, due } = await Thing.find(1)
  assert.deepEqual(
    [order_date.toJSON(), due.toJSON()],
    ['2025-03-07T02:30:00.000Z', '2025-03-06T00:00:00.000Z'],
  )
})
