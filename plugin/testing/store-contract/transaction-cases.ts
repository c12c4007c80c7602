import assert from 'node:assert/strict'
import { EventEmitter, once } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import type { Store } from '../../stores/store.js'
import { type ContractCase, contractCase } from './contract-case.js'

const failure = new Error('undo')

async function titles(books: Store): Promise<unknown[]> {
  return (await books.select({ where: [] })).map(({ title }) => title).sort()
}

/** Six transactions at once, each of which writes twice. Those with an odd number then fail. */
async function race(books: Store): Promise<void> {
  const write = (number: number): Promise<void> =>
    books.transaction(async () => {
      await books.insert({ title: `${number}a` })
      await setImmediate()
      await books.insert({ title: `${number}b` })
      if (number % 2 === 1) throw failure
    })
  await Promise.allSettled([0, 1, 2, 3, 4, 5].map(write))
}

export const transactionCases: readonly ContractCase[] = [
  contractCase('a transaction sees its own writes, keeps them, and gives its result', async (books) => {
    const count = await books.transaction(async () => {
      await books.insert({ title: 'Emma' })
      return books.count([])
    })
    assert.equal(count, 1)
    assert.deepEqual(await titles(books), ['Emma'])
  }),

  contractCase('a transaction that throws undoes the writes of every store', async (books, authors) => {
    const work = async (): Promise<void> => {
      await books.insert({ title: 'Emma', author_id: (await authors.insert({ name: 'Ann' })).id })
      throw failure
    }
    await assert.rejects(books.transaction(work), failure)
    assert.deepEqual([await books.count([]), await authors.count([])], [0, 0])
  }),

  contractCase('a transaction goes on after a refusal in a nested one', async (books) => {
    await books.transaction(async () => {
      await books.insert({ title: 'before' })
      const nested = books.transaction(async () => {
        await books.insert({ title: 'nested' })
        await books.insert({ title: null })
      })
      await assert.rejects(nested, { reason: 'not_null' })
      await books.insert({ title: 'then' })
    })
    assert.deepEqual(await titles(books), ['before', 'then'])
  }),

  contractCase('concurrent transactions do not undo each other', async (books) => {
    await Promise.all([race(books), books.insert({ title: 'alone' })])
    assert.deepEqual(await titles(books), ['0a', '0b', '2a', '2b', '4a', '4b', 'alone'])
  }),

  contractCase('concurrent nested transactions do not undo each other', async (books) => {
    await books.transaction(() => race(books))
    assert.deepEqual(await titles(books), ['0a', '0b', '2a', '2b', '4a', '4b'])
  }),

  contractCase('code that outlives its transaction can still write', async (books) => {
    const ending = new EventEmitter()
    let late: Promise<unknown> | undefined
    await books.transaction(async () => {
      late = once(ending, 'ended').then(() => books.insert({ title: 'late' }))
    })
    ending.emit('ended')
    await late
    assert.deepEqual(await titles(books), ['late'])
  }),
]
