import assert from 'node:assert/strict'
import type { Condition } from '../../../views-runtime/search/search.js'
import type { Filter, Row, StoreQuery } from '../../stores/store.js'
import { type ContractCase, contractCase, whereId } from './contract-case.js'

const noon = new Date('2025-03-09T12:00:00Z')

const rows: readonly Row[] = [
  { title: 'abc', pages: 9, available: true, published_on: '2025-03-09', printed_at: noon },
  { title: 'A_c', pages: 100, available: false, published_on: '2025-03-10', printed_at: new Date(+noon + 1) },
  { title: 'Big 50% \\ Über', pages: 20 },
]

function where(field: string, predicate: Condition['predicate'], value: unknown): Condition {
  return { fields: [field], predicate, value } as Condition
}

/** A case on a store that holds `rows`. `expect` takes a query, and the indexes of the rows that it must find. */
function queryCase(
  name: string,
  run: (
    expect: (query: Filter | StoreQuery, indexes: number[]) => Promise<void>,
    ids: unknown[],
  ) => Promise<void>,
): ContractCase {
  return contractCase(name, async (books) => {
    const ids: unknown[] = []
    for (const book of rows) ids.push((await books.insert(book)).id)
    async function expect(query: Filter | StoreQuery, indexes: number[]): Promise<void> {
      const selected = await books.select('where' in query ? query : { where: [query] })
      const found = selected.map(({ id }) => ids.indexOf(id))
      assert.deepEqual('sorts' in query ? found : found.sort(), indexes)
      if (!('where' in query)) assert.equal(await books.count([query]), indexes.length)
    }
    await run(expect, ids)
  })
}

export const queryCases: readonly ContractCase[] = [
  queryCase('an id is found by the string that stands for it in a URL', async (expect, ids) => {
    await expect(whereId(String(ids[1])), [1])
  }),

  queryCase('a value that its column cannot hold matches no row', async (expect) => {
    for (const id of ['abc', '', '1 or 1', '1.5', '9'.repeat(11), '9'.repeat(30), 'a\0'])
      await expect(whereId(id), [])
    await expect(where('title', 'eq', 'abc\0'), [])
    await expect(where('title', 'cont', '\0'), [])
    await expect(where('published_on', 'eq', '2025-02-30'), [])
    await expect(where('pages', 'in', [9, 1e30]), [0])
  }),

  queryCase('numbers, dates and timestamps compare by value', async (expect) => {
    await expect(where('pages', 'lt', 20), [0])
    await expect(where('pages', 'lteq', 20), [0, 2])
    await expect(where('pages', 'gt', 20), [1])
    await expect(where('pages', 'gteq', 20), [1, 2])
    await expect(where('pages', 'lt', 1e30), [0, 1, 2])
    await expect(where('pages', 'gt', 9.5), [1, 2])
    await expect(where('published_on', 'lteq', '2025-03-09'), [0])
    await expect(where('printed_at', 'eq', noon), [0])
    await expect(where('printed_at', 'gt', noon), [1])
  }),

  queryCase('cont, start and end ignore case, beyond ASCII too', async (expect) => {
    await expect(where('title', 'cont', 'B'), [0, 2])
    await expect(where('title', 'start', 'a'), [0, 1])
    await expect(where('title', 'start', 'b'), [2])
    await expect(where('title', 'end', 'üBER'), [2])
    await expect(where('title', 'end', 'b'), [])
  }),

  queryCase('wildcards in a search text match only themselves', async (expect) => {
    await expect(where('title', 'cont', 'a_c'), [1])
    await expect(where('title', 'cont', '%'), [2])
    await expect(where('title', 'cont', '\\'), [2])
    for (const text of ['*', '?', '[a]', '.']) await expect(where('title', 'cont', text), [])
    await expect(where('title', 'cont', '%'.repeat(60_000)), [])
  }),

  queryCase('a null is not equal to any value, and is neither true nor false', async (expect) => {
    await expect(where('published_on', 'not_eq', '2025-03-09'), [1, 2])
    await expect(where('available', 'null', true), [2])
    await expect(where('available', 'null', false), [0, 1])
    await expect(where('available', 'true', true), [0])
    await expect(where('available', 'true', false), [1, 2])
    await expect(where('available', 'false', true), [1])
    await expect(where('available', 'false', false), [0, 2])
  }),

  queryCase('in takes a list of any length', async (expect) => {
    await expect(where('title', 'in', []), [])
    await expect(where('title', 'in', ['abc', 'a_c']), [0])
    await expect(where('available', 'in', [false]), [1])
    await expect(
      where(
        'pages',
        'in',
        Array.from({ length: 70_000 }, (_, index) => index + 10),
      ),
      [1, 2],
    )
  }),

  queryCase('all filters must hold, each for any of its fields or alternatives', async (expect) => {
    const [short, available] = [where('pages', 'lt', 50), where('available', 'true', true)]
    await expect({ where: [short, available] }, [0])
    await expect({ fields: ['pages', 'price'], predicate: 'eq', value: 20 }, [2])
    await expect({ anyOf: [[short, available], [where('pages', 'eq', 100)]] }, [0, 1])
    await expect({ anyOf: [] }, [])
    await expect({ anyOf: [[]] }, [0, 1, 2])
  }),

  queryCase('nulls sort last in both directions', async (expect) => {
    await expect({ where: [], sorts: [{ field: 'printed_at', direction: 'asc' }] }, [0, 1, 2])
    await expect({ where: [], sorts: [{ field: 'printed_at', direction: 'desc' }] }, [1, 0, 2])
  }),

  queryCase('text sorts without regard to case', async (expect) => {
    const sorts = [{ field: 'title', direction: 'asc' }] as const
    await expect({ where: [where('pages', 'lt', 50)], sorts }, [0, 2])
  }),

  queryCase('limit and offset cut a page out of the sorted rows', async (expect) => {
    const sorts = [
      { field: 'price', direction: 'asc' },
      { field: 'pages', direction: 'desc' },
    ] as const
    await expect({ where: [], sorts, limit: 2 }, [1, 2])
    await expect({ where: [], sorts, limit: 1, offset: 1 }, [2])
    await expect({ where: [], sorts, offset: 2 }, [0])
    await expect({ where: [], sorts, limit: 2, offset: 1e20 }, [])
  }),
]
