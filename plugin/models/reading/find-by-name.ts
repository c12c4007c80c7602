import { keyOf } from '../../../views-runtime/records/key.js'
import { isOpen, type OpenFields } from '../../../views-runtime/records/open-fields.js'
import type { Condition } from '../../../views-runtime/search/search.js'
import type { Criterion } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { tableFacts } from '../table-facts.js'
import { selectRecords } from './select-records.js'
import { whereParam } from './where-key.js'

const mostWords = 8

/** The text columns that a record's name is made of. None where the name is hidden. */
async function nameColumns(definition: Definition, open: OpenFields | undefined): Promise<string[]> {
  const { columns } = await tableFacts(definition)
  const names = definition.nameSources()
  return names.every((name) => isOpen(open, definition, name))
    ? names.filter((name) => columns.get(name) === 'string')
    : []
}

/** The record with that key, then those whose name starts with the text, then those that have all its words. */
export async function findByName(
  definition: Definition,
  text: string,
  where: readonly Criterion[],
  limit: number,
  open: OpenFields | undefined,
): Promise<Row[]> {
  const fields = await nameColumns(definition, open)
  const has = (predicate: 'start' | 'cont', value: string): Condition => ({ fields, predicate, value })
  const sorts = fields.map((field) => ({ field, direction: 'asc' }) as const)
  const words = text.split(/[\s,]+/).slice(0, mostWords)
  const searches = [
    whereParam(definition, 'id', text.replace(/^#/, '')),
    ...(fields.length > 0 ? [[has('start', text)], words.map((word) => has('cont', word))] : []),
  ]
  const found = new Map<string | undefined, Row>()
  for (const search of searches) {
    if (found.size >= limit) break
    for (const record of await selectRecords(definition, { where: [...where, ...search], sorts, limit }))
      found.set(keyOf(record), record)
  }
  return [...found.values()].slice(0, limit)
}
