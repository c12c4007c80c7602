import { isDeepStrictEqual } from 'node:util'
import type { Totals } from '../../../views-runtime/lists/list-locals.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import type { Measure } from '../../../views-runtime/search/aggregates.js'
import { InvalidQuery } from '../../models/errors.js'
import { checkMeasures, measure } from '../../models/reading/aggregate.js'
import type { RowSet } from '../../models/reading/read.js'
import type { Exchange } from '../exchange.js'

/** Where `afterLoad` makes euros of a column's cents, a page would show the sum of the cents as euros. */
export async function checkShownMeasures(rows: RowSet, measures: readonly Measure[]): Promise<void> {
  const { definition } = rows
  await checkMeasures(definition, measures)
  const { afterLoad } = definition.options
  for (const { kind, column } of measures) {
    if (!afterLoad || kind === 'count') continue
    const isFilled = [
      { predicate: 'null', value: false },
      { predicate: 'not_eq', value: 0 },
    ] as const
    const [row] = await rows.where(isFilled.map((test) => ({ fields: [column], ...test }))).rows({ limit: 1 })
    if (row && !isDeepStrictEqual({ ...row, ...afterLoad(row as never) }[column], row[column]))
      throw new InvalidQuery(
        definition.name,
        `afterLoad changes "${column}", so the database's ${kind} is not that of the values shown.`,
      )
  }
}

/** The option `totals` for all the rows of a list, from one query. A hidden field has none. */
export async function totalsOf(
  { definition, options, visit }: Exchange,
  rows: RowSet,
): Promise<Totals | undefined> {
  const measures = Object.entries(options.totals ?? {}).flatMap(([column, kind]) =>
    kind && isOpen(visit.openFields, definition, column) ? { kind, column } : [],
  )
  if (measures.length === 0) return undefined
  await checkShownMeasures(rows, measures)
  const values = await measure(rows, measures)
  return Object.fromEntries(
    measures.map(({ kind, column }, index) => [column, { kind, value: values[index] }]),
  )
}
