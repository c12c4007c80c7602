import { keyText } from '../../../../views-runtime/records/key.js'
import type { Join } from '../../joins/criterion.js'
import type { Database } from '../sql/dialect.js'
import { sql } from '../sql/fragment.js'
import { columnOf, referenceTo, type Table } from '../tables/table.js'
import { decoderOf } from '../values/decode.js'
import { reachedBy } from './filter-sql.js'

/** One grouped query for the number of rows at the end of some joins. */
export async function tally(
  connection: Database,
  { run }: Table,
  joins: readonly Join[],
): Promise<Map<string, number>> {
  const { from, where, count, first } = reachedBy(undefined, joins)
  const column = columnOf(first, (joins[0] as Join).other)
  const owner = referenceTo(first, column)
  const query = sql`select ${first.dialect.selected(owner, column)} as owner,
    ${count()} as total from ${from} where ${where} group by ${owner}`
  const { rows } = await run(connection, { tree: () => query.toOperationNode() }, (results) =>
    results.map(({ owner, total }) => ({ owner: first.dialect.read(owner), total })),
  )
  const decode = decoderOf(column)
  return new Map(rows.map((row) => [keyText(decode(row.owner)), Number(row.total)]))
}
