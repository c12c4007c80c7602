import { createHash } from 'node:crypto'
import { camelize, type Inflector } from '../../../views-runtime/words/inflector.js'
import type { GeneratedNames } from '../code/resource-names.js'
import { firstFree, plainName } from '../code/words.js'
import { fullName, type ListedTable } from './catalog.js'

/** The folders of app/views that are no resource's, and names that every object has. */
const reservedResources = ['resources', 'layouts', 'errors', 'constructors', 'prototypes']

/** What a model's file needs for something else. */
const reservedModels = [
  'Buffer',
  'Date',
  'Generated',
  'GeneratedAlways',
  'Object',
  'Promise',
  'RecordOf',
  'Tables',
]

function namesFor(words: string, inflector: Inflector): GeneratedNames {
  const resource = /[a-z]$/.test(words) ? inflector.plural(words) : words
  const singular = inflector.singular(resource) || resource
  const model = camelize(`_${singular}`)
  return { resource, singular, model: reservedModels.includes(model) ? `${model}Record` : model }
}

/** A resource's name is in ASCII. A name in another script gets a number that is the same in every run. */
function wordsFor(table: ListedTable): string {
  const words = plainName(fullName(table))
  const number = /^\w*$/.test(words) ? [] : [createHash('sha256').update(words).digest().readUInt16BE()]
  const parts = [...(words.match(/[a-z\d]+/g) ?? []), ...number]
  return (/^[a-z]/.test(parts.join('')) ? parts : ['table', ...parts]).join('_')
}

/**
 * A resource for each table, by the table's full name. It names all that the database has, so a table gets the same
 * name whichever others are asked for.
 */
export function nameTables(
  listed: readonly ListedTable[],
  inflector: Inflector,
): Map<string, GeneratedNames> {
  const taken = new Set(reservedResources)
  const spellings = (words: string): string[] => Object.values(namesFor(words, inflector))
  // Of `user` and `users`, the one that is spelt as the resource keeps that name.
  const isSpeltSo = (table: ListedTable): number =>
    Number(namesFor(wordsFor(table), inflector).resource === fullName(table))

  const names = new Map<string, GeneratedNames>()
  for (const table of listed.toSorted((a, b) => isSpeltSo(b) - isSpeltSo(a))) {
    const own = wordsFor(table)
    const words = firstFree([own, `${namesFor(own, inflector).singular}_records`], (each) =>
      spellings(each).every((spelling) => !taken.has(spelling)),
    )
    for (const spelling of spellings(words)) taken.add(spelling)
    names.set(fullName(table), namesFor(words, inflector))
  }
  return names
}
