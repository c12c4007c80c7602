import assert from 'node:assert/strict'
import { bookTypes, type ContractCase, contractCase, whereId } from './contract-case.js'

const refused = { code: 'FST_MAGIC_WRITE_REFUSED' }

const dune = {
  title: `Dune "1" '; -- ü 日本 🙂 \\`,
  pages: 412,
  price: 9.95,
  available: true,
  published_on: '1965-08-01',
  printed_at: new Date('2025-03-09T23:30:15.250Z'),
  tags: ['a,b', '"c"', '{d}', 'NULL'],
  author_id: null,
}

export const writeCases: readonly ContractCase[] = [
  contractCase('columns gives the type of each column', async (books) => {
    const columns = await books.columns()
    for (const [name, type] of Object.entries(bookTypes)) assert.equal(columns.get(name), type, name)
    assert.ok(columns.has('id') && columns.has('author_id'))
  }),

  contractCase('values come back as they were written', async (books) => {
    const row = await books.insert(dune)
    assert.deepEqual(row, { ...dune, id: row.id })
    assert.deepEqual(await books.select({ where: [] }), [row])
  }),

  contractCase('zero, false, and empty strings and lists are not null', async (books) => {
    const empty = { ...dune, title: '', pages: 0, price: 0, available: false, tags: [] }
    const row = await books.insert(empty)
    assert.deepEqual(await books.select({ where: [] }), [{ ...empty, id: row.id }])
  }),

  contractCase('a column that is left out is null', async (books) => {
    const { id: _id, title: _title, ...others } = await books.insert({ title: 'Emma' })
    assert.deepEqual(Object.values(others), Array(7).fill(null))
  }),

  contractCase('update changes only the given columns of the rows that match', async (books) => {
    const [first, second] = [await books.insert(dune), await books.insert(dune)]
    const changes = { available: false, tags: ['x'], price: null }
    assert.deepEqual(await books.update([whereId(first.id)], changes), [{ ...first, ...changes }])
    assert.deepEqual(await books.select({ where: [whereId(second.id)] }), [second])
  }),

  contractCase('of two updates that expect the same value, one finds no row', async (books) => {
    const { id } = await books.insert(dune)
    const where = [whereId(id), { fields: ['pages'], predicate: 'eq', value: 412 } as const]
    const results = await Promise.all([books.update(where, { pages: 1 }), books.update(where, { pages: 2 })])
    assert.equal(results.flat().length, 1)
  }),

  contractCase('delete removes the rows that match, and counts them', async (books) => {
    const [first, second] = [await books.insert(dune), await books.insert(dune)]
    assert.equal(await books.delete([whereId(first.id)]), 1)
    assert.equal(await books.delete([whereId(first.id)]), 0)
    assert.deepEqual(await books.select({ where: [] }), [second])
  }),

  contractCase('a duplicate is refused, with its column', async (_, authors) => {
    await authors.insert({ name: 'Ann' })
    const { id } = await authors.insert({ name: 'Bob' })
    const expected = { ...refused, reason: 'unique', fields: ['name'] }
    await assert.rejects(authors.insert({ name: 'Ann' }), expected)
    await assert.rejects(authors.update([whereId(id)], { name: 'Ann' }), expected)
  }),

  contractCase('a missing value is refused, with its column', async (books) => {
    await assert.rejects(books.insert({ title: null }), { ...refused, reason: 'not_null', fields: ['title'] })
  }),

  contractCase('a foreign key that leads nowhere is refused, with its column', async (books, authors) => {
    const { id } = await authors.insert({ name: 'Ann' })
    await authors.delete([whereId(id)])
    const expected = { ...refused, reason: 'foreign_key', fields: ['author_id'] }
    await assert.rejects(books.insert({ title: 'Emma', author_id: id }), expected)
  }),

  contractCase('deleting a row that another refers to is refused', async (books, authors) => {
    const { id } = await authors.insert({ name: 'Ann' })
    await books.insert({ title: 'Emma', author_id: id })
    await assert.rejects(authors.delete([whereId(id)]), { ...refused, reason: 'foreign_key' })
  }),

  contractCase('an awkward value is stored whole, or refused with its column', async (books) => {
    const awkward = { title: 'a\0b', pages: 2 ** 40, tags: ['a\0b'], printed_at: new Date(8e15) }
    for (const [name, value] of Object.entries(awkward)) {
      await books.insert({ title: 'Emma', [name]: value }).then(
        (row) => assert.deepEqual(row[name], value),
        ({ code, reason, fields }) =>
          assert.deepEqual({ code, reason, fields }, { ...refused, reason: 'invalid', fields: [name] }),
      )
    }
  }),
]
