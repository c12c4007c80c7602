import assert from 'node:assert/strict'
import { test } from 'node:test'
import { buildApp } from '../app.js'

test('/books has a list and a form', async () => {
  const app = await buildApp()
  assert.equal((await app.inject('/books')).statusCode, 200)
  assert.equal((await app.inject('/books/new')).statusCode, 200)
})
