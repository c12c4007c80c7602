import { test } from 'node:test'
import { resourceTests } from 'magic-resource/testing'
import { buildApp } from '../app.js'

// It reads the routes and the models, so a new resource needs no new line.
test('resources', async (t) => {
  for (const { name, skip, run } of await resourceTests(buildApp)) await t.test(name, { skip }, run)
})
