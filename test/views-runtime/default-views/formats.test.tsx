import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { defineModel, defineRoutes, R } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { openSqlite } from '../../support/databases.js'
import { elements } from '../../support/html.js'

const tags = 'en en-IN de de-CH fr es pl pt ru tr ar ar-EG fa th ja ko zh-Hant hi bn he'.split(' ')

test('numbers and days read as Intl writes them, in any language', async (t) => {
  const Book = defineModel('books', {
    schema: z.object({ pages: z.int(), printed_on: z.iso.date() }),
    store: kyselyStore(openSqlite(t).db, 'books'),
  })
  const values = fc.record({
    pages: fc.oneof(fc.maxSafeInteger(), fc.nat(20_000), fc.nat()),
    printed_on: fc
      .date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
      .map((day) => day.toISOString().slice(0, 10)),
  })
  const rows = [...fc.sample(values, { seed: 3, numRuns: 200 }), { pages: 0, printed_on: '2020-02-29' }]
  const index = () => <R.Table of={rows.map(Book.build)} columns={['pages', 'printed_on']} />
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('books', { only: 'index' })),
    models: [Book],
    views: { 'books/index': index },
    locales: Object.fromEntries(tags.map((tag) => [tag, { books: { label_pages: 'Pages' } }])),
  })
  for (const tag of tags) {
    const { body } = await app.inject({ url: '/books', headers: { 'accept-language': tag } })
    const days = new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' })
    const texts = (name) => elements(body, name).map(({ text }) => text)
    assert.deepEqual(
      texts('th').slice(2),
      rows.map(({ pages }) => pages.toLocaleString(tag)),
      tag,
    )
    assert.deepEqual(
      texts('time'),
      rows.map(({ printed_on }) => days.format(new Date(printed_on))),
      tag,
    )
  }
})
