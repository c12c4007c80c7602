import assert from 'node:assert/strict'
import { type ContractCase, contractCase } from './contract-case.js'
import { whereId } from './where-id.js'

/** A store may lack `describe`, and may ignore `lock`. */
export const optionalCases: readonly ContractCase[] = [
  contractCase('a store that describes its table names the key, and what it fills in', async (books) => {
    if (!books.describe) return
    const { primaryKey, isReadOnly, generated, defaulted } = await books.describe()
    assert.deepEqual([primaryKey, isReadOnly], [['id'], false])
    const filled = new Set([...generated, ...defaulted])
    assert.deepEqual([filled.has('id'), filled.has('title')], [true, false])
    const columns = await books.columns()
    assert.deepEqual(
      [...filled].filter((name) => !columns.has(name)),
      [],
    )
  }),

  contractCase(
    'a select with a lock gives the same rows, which its transaction can change',
    async (books) => {
      const book = await books.insert({ title: 'Emma' })
      await books.insert({ title: 'Persuasion' })
      const where = [whereId(book.id)]
      await books.transaction(async () => {
        assert.deepEqual(await books.select({ where, lock: true }), await books.select({ where }))
        await books.update(where, { title: 'Sanditon' })
      })
      assert.equal((await books.select({ where, lock: true }))[0]?.title, 'Sanditon')
    },
  ),
]
