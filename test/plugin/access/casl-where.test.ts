import assert from 'node:assert/strict'
import { createMongoAbility } from '@casl/ability'
import fc from 'fast-check'
import { caslAbility, defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest } from '../../support/databases.js'
import { insertRows } from '../models/shelf.js'

const numbers = [null, -2, 0, 1, 3]
const words = [null, '', 'a', 'A', 'b%']
const days = [null, new Date('1960-01-01'), new Date('2025-03-09T10:00Z')]

function tests(values, isOrdered) {
  const value = fc.constantFrom(...values)
  const bound = value.filter((each) => each !== null)
  const operators = {
    $eq: value,
    $ne: value,
    $in: fc.array(value, { maxLength: 3 }),
    $nin: fc.array(value, { maxLength: 3 }),
    ...(isOrdered && { $lt: bound, $lte: bound, $gt: bound, $gte: bound }),
  }
  const single = fc.oneof(
    ...Object.entries(operators).map(([name, each]) => each.map((given) => ({ [name]: given }))),
  )
  return fc.oneof(
    value,
    single,
    fc.tuple(single, single).map((both) => Object.assign({}, ...both)),
  )
}

function conditions(fields) {
  const part = fc.oneof(...Object.entries(fields).map(([name, test]) => test.map((each) => [name, each])))
  return fc.array(part, { maxLength: 2 }).map(Object.fromEntries)
}

const [number, word] = [tests(numbers, true), tests(words, false)]
const rule = fc.record({
  action: fc.constantFrom('show', 'manage', 'edit'),
  subject: fc.constantFrom('tasks', 'tasks::crud', 'tasks::other', 'all'),
  inverted: fc.boolean(),
  conditions: fc.option(
    conditions({
      size: number,
      word,
      due: tests(days, true),
      'project.size': number,
      'project.word': word,
      'steps.size': number,
      steps: conditions({ size: number, word })
        .map(($elemMatch) => ({ $elemMatch }))
        .filter(({ $elemMatch }) => Object.keys($elemMatch).length > 0),
    }),
    { nil: undefined },
  ),
})

databaseTest('where gives exactly the rows that can allows', async ({ db, createTables }) => {
  const columns = 'size integer, word text'
  await createTables({
    projects: columns,
    tasks: `${columns}, due timestamptz, project_id integer`,
    steps: `${columns}, task_id integer`,
  })
  const values = (n) => ({ size: numbers[n % 5], word: words[Math.floor(n / 2) % 5] })
  await insertRows(db, 'projects', 6, values)
  await insertRows(db, 'tasks', 30, (n) => ({
    ...values(n),
    due: days[n % 3]?.toISOString() ?? null,
    project_id: n % 7 || null,
  }))
  await insertRows(db, 'steps', 30, (n) => ({ ...values(n * 3), task_id: n % 19 }))
  const model = (name, options) =>
    defineModel(name, {
      schema: z.object({ due: z.date().nullish() }),
      store: kyselyStore(db, name),
      ...options,
    })
  const [Project, Step] = [model('projects'), model('steps')]
  const Task = model('tasks', { belongsTo: { project: () => Project }, hasMany: { steps: () => Step } })
  const tasks = await Task.all({ include: ['project', 'steps'] })
  const property = fc.asyncProperty(fc.array(rule, { maxLength: 5 }), async (rules) => {
    const ability = caslAbility(createMongoAbility(rules))
    const found = await Task.all({ where: ability.where('show', 'tasks', 'crud') })
    assert.deepEqual(
      found.map(({ id }) => id),
      tasks.filter((task) => ability.can('show', task, 'crud', 'tasks')).map(({ id }) => id),
    )
  })
  await fc.assert(property, { seed: 16, numRuns: 800 })
})
