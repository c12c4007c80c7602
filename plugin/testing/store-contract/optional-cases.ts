import assert from 'node:assert/strict'
import type { AggregateQuery } from '../../stores/store.js'
import { type ContractCase, contractCase, whereId } from './contract-case.js'

/** A store may lack `aggregate`, `describe` and `afterTransaction`, and may ignore `lock`. */
export const optionalCases: readonly ContractCase[] = [
  contractCase(
    'aggregate gives the figures of the rows that match, as a whole and in groups',
    async (books) => {
      if (!books.aggregate) return
      const at = (day: number): Date => new Date(Date.UTC(2025, 0, day))
      await books.insert({ title: 'Emma', pages: 10, available: true, printed_at: at(1) })
      await books.insert({ title: 'Persuasion', pages: 25, available: true, printed_at: at(2) })
      await books.insert({ title: 'Sanditon', printed_at: at(3) })
      const measures: AggregateQuery['measures'] = [
        { kind: 'count' },
        ...(['sum', 'average', 'minimum', 'maximum'] as const).map((kind) => ({ kind, column: 'pages' })),
      ]
      async function figures(query: Partial<AggregateQuery>): Promise<unknown[]> {
        const groups = (await books.aggregate?.({ where: [], measures, ...query })) ?? []
        return groups.map(({ group, values }) => (query.by ? [group, ...values] : values)).sort()
      }
      const withoutPages = [null, 1, 0, null, null, null]
      assert.deepEqual(await figures({}), [[3, 35, 17.5, 10, 25]])
      assert.deepEqual(await figures({ where: [whereId(0)] }), [[0, 0, null, null, null]])
      assert.deepEqual(await figures({ where: [whereId(0)], by: { column: 'available' } }), [])
      assert.deepEqual(await figures({ by: { column: 'available' } }), [
        withoutPages,
        [true, 2, 35, 17.5, 10, 25],
      ])
      assert.deepEqual(await figures({ by: { column: 'printed_at', bounds: [at(1), at(2), at(3)] } }), [
        withoutPages,
        [0, 1, 10, 10, 10, 10],
        [1, 1, 25, 25, 25, 25],
      ])
    },
  ),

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
    'afterTransaction tells whether a write stays, once the outermost transaction has ended',
    async (books) => {
      if (!books.afterTransaction) return
      const told: [string, boolean][] = []
      const write = (title: string, then: () => Promise<unknown>): Promise<unknown> =>
        books.transaction(async () => {
          await books.insert({ title })
          books.afterTransaction?.(async (isCommitted) => void told.push([title, isCommitted]))
          return then()
        })
      const fail = (): Promise<never> => Promise.reject(new Error('undo'))
      await write('outer', async () => {
        await write('kept', async () => {})
        assert.equal(told.length, 0)
        await assert.rejects(write('undone', fail))
      })
      await assert.rejects(write('failed', fail))
      assert.deepEqual(told.sort(), [
        ['failed', false],
        ['kept', true],
        ['outer', true],
        ['undone', false],
      ])
    },
  ),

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
