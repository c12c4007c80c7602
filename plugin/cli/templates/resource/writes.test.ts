import assert from 'node:assert/strict'
import { test } from 'node:test'
import type { LightMyRequestResponse } from 'fastify'
import { Book } from '../app/models/book.js'
import { buildApp } from '../app.js'

const headers = { accept: 'application/json' }

function assertStatus({ statusCode, body, raw: { req } }: LightMyRequestResponse, expected: number) {
  const cause =
    statusCode === 403
      ? "The ability forbids it. The test user's role is set in test/signed-in-app.ts."
      : body
  assert.equal(statusCode, expected, `${req.method} ${req.url} answered ${statusCode}. ${cause}`)
}

test('/books has a list and a form', async () => {
  const app = await buildApp()
  assertStatus(await app.inject('/books'), 200)
  assertStatus(await app.inject('/books/new'), 200)
})

test('books can be created, changed and deleted', async () => {
  const app = await buildApp()
  const others = await Book.count()

  const first = { title: 'First' }
  const created = await app.inject({ method: 'POST', url: '/books', headers, payload: { book: first } })
  assertStatus(created, 201)
  assert.equal(await Book.count(), others + 1)
  const url = String(created.headers.location)
  const shown = await app.inject(url)
  assertStatus(shown, 200)

  const second = { title: 'Second' }
  assertStatus(await app.inject({ method: 'PATCH', url, headers, payload: { book: second } }), 200)
  assert.notEqual((await app.inject(url)).body, shown.body)

  assertStatus(await app.inject({ method: 'DELETE', url, headers }), 204)
  assert.equal(await Book.count(), others)
})
