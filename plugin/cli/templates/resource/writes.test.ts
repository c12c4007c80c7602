import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Book } from '../app/models/book.js'
import { buildApp } from '../app.js'

test('/books has a list and a form', async () => {
  const app = await buildApp()
  assert.equal((await app.inject('/books')).statusCode, 200)
  assert.equal((await app.inject('/books/new')).statusCode, 200)
})

test('books can be created, changed and deleted', async () => {
  const app = await buildApp()
  const others = await Book.count()

  const first = { title: 'First' }
  const created = await app.inject({ method: 'POST', url: '/books', payload: { book: first } })
  assert.equal(created.statusCode, 303)
  assert.equal(await Book.count(), others + 1)
  const url = String(created.headers.location)
  const shown = await app.inject(url)
  assert.equal(shown.statusCode, 200)

  const second = { title: 'Second' }
  const changed = await app.inject({ method: 'PATCH', url, payload: { book: second } })
  assert.equal(changed.statusCode, 303)
  assert.notEqual((await app.inject(url)).body, shown.body)

  await app.inject({ method: 'DELETE', url })
  assert.equal(await Book.count(), others)
})
