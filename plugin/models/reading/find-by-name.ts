import type { OpenFields } from '../../../views-runtime/records/open-fields.js'
import type { Sort } from '../../../views-runtime/search/search.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import type { Order } from '../model-options.js'
import { tableFacts } from '../table-facts.js'
import { sortsOf } from './criteria.js'
import { rowParam, whereParam } from './keys.js'
import type { RowSet } from './read.js'
import { namePaths, typedTextCriteria } from './search-box.js'

/** The text columns that a record's name is made of. None where the name is hidden. */
async function nameColumns(definition: Definition, open: OpenFields | undefined): Promise<string[]> {
  const { columns } = await tableFacts(definition)
  return namePaths(definition, open).filter((name) => columns.get(name) === 'string')
}

const ascending = (field: string): Sort => ({ field, direction: 'asc' })

/** The order in which records are offered: the given one, the model's, or else by name. */
export async function choiceSorts(
  definition: Definition,
  order: Order | undefined,
  open: OpenFields | undefined,
): Promise<Sort[]> {
  const sorts = sortsOf(definition, order)
  return sorts.length > 0 ? sorts : (await nameColumns(definition, open)).map(ascending)
}

/** Those of some rows whose key or name has a typed text. */
export async function havingName(rows: RowSet, text: string, open: OpenFields | undefined): Promise<RowSet> {
  const { viewer, definition } = rows
  await tableFacts(definition)
  return rows.where(await typedTextCriteria(viewer, definition, namePaths(definition, open), text))
}

/** Some of the choices that a text finds, which are still to be ranked. */
export interface Candidates<Choice = unknown> {
  readonly choices: readonly Choice[]
  readonly total: number
  /** Whether all those whose whole name is the text are among them. */
  readonly hasAllNamed: boolean
}

const maxCandidates = 100

/** The records that a text finds. Of very many, it adds the one with that key and the first whose name starts with it. */
export async function findByName(
  rows: RowSet,
  text: string,
  sorts: readonly Sort[],
  open: OpenFields | undefined,
): Promise<Candidates<Row>> {
  const { definition } = rows
  const found = await havingName(rows, text, open)
  const first = await found.records({ sorts, limit: maxCandidates })
  if (first.length < maxCandidates) return { choices: first, total: first.length, hasAllNamed: true }

  const fields = text === '' ? [] : await nameColumns(definition, open)
  const keyed =
    text === '' ? [] : await found.where(whereParam(definition, 'id', text.replace(/^#/, ''))).records()
  const starting =
    fields.length === 0
      ? []
      : await found
          .where([{ fields, predicate: 'start', value: text, loose: true }])
          .records({ sorts: fields.map(ascending), limit: maxCandidates })
  const byKey = new Map(
    [...keyed, ...starting, ...first].map((record) => [rowParam(definition, record), record]),
  )
  return { choices: [...byKey.values()], total: await found.count(), hasAllNamed: fields.length === 1 }
}
