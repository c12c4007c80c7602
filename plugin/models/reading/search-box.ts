import { isForeignKeyName } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { holdsFreeText } from '../../../views-runtime/fields/types/registry.js'
import { associationThrough } from '../../../views-runtime/records/model.js'
import { isOpen, type OpenFields } from '../../../views-runtime/records/open-fields.js'
import type { Condition } from '../../../views-runtime/search/search.js'
import { readingsOf } from '../../../views-runtime/search/typed-text.js'
import { type Criterion, isAmong, some } from '../../stores/joins/criterion.js'
import { valuesIn } from '../../stores/joins/follow-joins.js'
import type { Association, Definition } from '../definition.js'
import { tableFacts } from '../table-facts.js'
import type { Viewer } from '../viewer.js'
import { joinsOf, learnPath } from './criteria.js'
import { whereParam } from './keys.js'
import { read } from './read.js'

// From the text in a search box to the criteria for the records that it means.

/** The columns of one model that a search looks in, and the way to them. */
interface SearchedTable {
  readonly owner: Definition
  readonly via: readonly Association[]
  readonly texts: string[]
  readonly numbers: string[]
}

/** The field paths that a record's name is made of, or else its key. None where a part of the name is hidden. */
export function namePaths(definition: Definition, open: OpenFields | undefined): string[] {
  const sources = definition.nameSources()
  if (sources.length === 0) return [...definition.key]
  return sources.every((name) => isOpen(open, definition, name)) ? [...sources] : []
}

/** The field paths of the name of the record that an association leads to, as far as the user may see them. */
export async function ownerNamePaths(
  definition: Definition,
  { name, target }: Association,
  open: OpenFields | undefined,
): Promise<string[]> {
  await tableFacts(target)
  return namePaths(target, open)
    .map((path) => `${name}.${path}`)
    .filter((path) => isOpen(open, definition, path))
}

/** Undefined for a column that the box leaves to the filters, such as a date, a choice or a foreign key. */
async function kindOf(owner: Definition, name: string): Promise<'texts' | 'numbers' | undefined> {
  const field = owner.fields.get(name)
  const stored = (await tableFacts(owner)).columns.get(name)
  const type = stored && field && field.type !== 'unknown' ? field.type : stored
  if (
    field?.choices ||
    (field?.type === 'string' && !holdsFreeText(field)) ||
    associationThrough(owner, name)
  )
    return undefined
  if (type === 'string') return isPassword(name, field) ? undefined : 'texts'
  const isReference = isForeignKeyName(name) && !owner.key.includes(name)
  return !isReference && (type === 'integer' || type === 'bigint' || type === 'number')
    ? 'numbers'
    : undefined
}

async function searchedTables(definition: Definition, paths: readonly string[]): Promise<SearchedTable[]> {
  const tables = new Map<string, SearchedTable>()
  for (const path of new Set(paths)) {
    const { via, end, name } = await learnPath(definition, path)
    const owner = via.at(-1)?.target ?? definition
    // `tag_ids` stands for the tags' key, and is a filter with choices.
    const isListOfIds = via.length > 0 && !path.endsWith(`.${name}`)
    const kind = end === 'column' && !isListOfIds ? await kindOf(owner, name) : undefined
    if (!kind) continue
    const way = via.map((step) => step.name).join('.')
    const table = tables.get(way) ?? { owner, via, texts: [], numbers: [] }
    table[kind].push(name)
    tables.set(way, table)
  }
  return [...tables.values()]
}

function looseTest(fields: string[], predicate: 'cont' | 'start' | 'end', value: string): Condition {
  return { fields, predicate, value, loose: true }
}

/** The whole number in `470`, `#470` or `00470`. */
function numberIn(term: string): number | bigint | undefined {
  const digits = /^#?(\d{1,19})$/.exec(term.normalize('NFKC'))?.[1]
  if (digits === undefined) return undefined
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits)
}

const maxNameWords = 5

/** `"Ann Lee"` is also found where one column of a record's name ends with `Ann`, and a later one starts with `Lee`. */
function acrossName({ owner, texts }: SearchedTable, phrase: string): Criterion[][] {
  const columns = owner.nameSources().filter((name) => texts.includes(name))
  const words = phrase.split(/,? /)
  if (words.length > maxNameWords) return []
  return words
    .slice(1)
    .flatMap((_, cut) =>
      columns
        .slice(0, -1)
        .map((column, index) => [
          looseTest([column], 'end', words.slice(0, cut + 1).join(' ')),
          looseTest(columns.slice(index + 1), 'start', words.slice(cut + 1).join(' ')),
        ]),
    )
}

/** The ways in which a row of one table can have a term. */
function alternativesIn(table: SearchedTable, term: string): Criterion[][] {
  const { texts, numbers } = table
  const number = numberIn(term)
  const alternatives = acrossName(table, term)
  if (numbers.length > 0 && number !== undefined)
    alternatives.push([{ fields: numbers, predicate: 'eq', value: number }])
  if (texts.length > 0) alternatives.push([looseTest(texts, 'cont', term)])
  return alternatives
}

const maxListedOwners = 1000

/**
 * Holds where a table's row fits. A few owners are looked up first, because PostgreSQL prices an `exists` inside an `or`
 * as one query for each row, and then spends more time compiling the search than running it.
 */
async function fitsIn(viewer: Viewer, { via }: SearchedTable, anyOf: Criterion[][]): Promise<Criterion[]> {
  const [only, ...further] = via
  if (only?.kind === 'belongsTo' && further.length === 0) {
    const { target, foreignKey, references } = only
    const owners = await read(viewer, target, only)
      .where([{ anyOf }])
      .rows({ only: [references], limit: maxListedOwners + 1 })
    if (owners.length <= maxListedOwners) return [isAmong(foreignKey, valuesIn(owners, references))]
  }
  return some(await joinsOf(viewer, via), [{ anyOf }])
}

/** A key is matched as a whole, so that its index serves. */
async function keyAlternatives(definition: Definition, term: string): Promise<Criterion[][]> {
  const { columns } = await tableFacts(definition)
  const param = term.replace(/^#/, '')
  const isText = definition.key.length > 1 || columns.get(definition.key[0] as string) === 'string'
  const params = isText
    ? [param, param.toUpperCase(), param.toLowerCase()]
    : [numberIn(term) ?? []].flat().map(String)
  return Array.from(new Set(params), (each) => whereParam(definition, 'id', each))
}

/**
 * Holds for the records that a typed text means: each of its terms is the record's key, or is at one of the field paths.
 * The caller leaves out the paths that are hidden. Of other models, only the viewer's rows are searched.
 */
export async function typedTextCriteria(
  viewer: Viewer,
  definition: Definition,
  paths: readonly string[],
  typed: string,
): Promise<Criterion[]> {
  const readings = readingsOf(typed)
  if (readings.length === 0) return []
  const tables = await searchedTables(definition, paths)
  async function hasTerm(term: string): Promise<Criterion> {
    const anyOf = await keyAlternatives(definition, term)
    for (const table of tables) {
      const alternatives = alternativesIn(table, term)
      if (alternatives.length > 0) anyOf.push(await fitsIn(viewer, table, alternatives))
    }
    return { anyOf }
  }
  return [{ anyOf: await Promise.all(readings.map((terms) => Promise.all(terms.map(hasTerm)))) }]
}
