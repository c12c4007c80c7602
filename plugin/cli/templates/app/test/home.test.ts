import assert from 'node:assert/strict'
import { test } from 'node:test'
import { buildApp } from '../app.js'

test('the app starts, and has a front page', async () => {
  const app = await buildApp()
  assert.equal((await app.inject('/')).statusCode, 200)
})
