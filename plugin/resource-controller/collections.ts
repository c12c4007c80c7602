import { pathBelow } from '../../views-runtime/fields/error-path.js'
import type { Field } from '../../views-runtime/fields/field.js'
import { isSubmitted } from '../../views-runtime/fields/values/submitted.js'
import { keyText, referenceTo } from '../../views-runtime/records/key.js'
import { modelOf } from '../../views-runtime/records/model.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import { type Definition, nestedAssociations } from '../models/definition.js'
import { selectRecords, sortsOf } from '../models/reading/select-records.js'
import type { Change } from '../models/saving/change.js'
import { Refusal } from '../models/saving/refusal.js'
import { knownFacts } from '../models/table-facts.js'
import type { Row } from '../stores/store.js'
import { InvalidResourceController } from './errors.js'
import type { Exchange } from './exchange.js'

type Collections = Readonly<Record<string, readonly unknown[]>>

type Fields = ReadonlyMap<string, Field>

interface Reference {
  readonly foreignKey: string
  /** The foreign key, below the names of the rows that it is nested in: `rooms.kind_id`. */
  readonly path: string
  readonly target: Definition
}

/** The foreign keys among some fields, and among those of their nested rows. */
function referencesIn(
  definition: Definition,
  fields: Fields,
  path = '',
  seen = new Set<Fields>(),
): Reference[] {
  if (seen.has(fields)) return []
  seen.add(fields)
  const own = [...definition.associations.values()]
    .filter(({ kind, foreignKey }) => kind === 'belongsTo' && fields.has(foreignKey))
    .map(({ foreignKey, target }) => ({ foreignKey, target, path: pathBelow(path, foreignKey) }))
  const nested = nestedAssociations(definition, fields).flatMap((rows) =>
    referencesIn(rows.target, rows.fields, pathBelow(path, rows.name), seen),
  )
  return [...own, ...nested]
}

/** The names of some fields and of those inside them, each alone and with its path. */
function fieldNames(fields: Fields, path = '', around: readonly Fields[] = []): string[] {
  return [...fields].flatMap(([name, field]) => {
    const inner = (field.items ?? field).fields
    const below =
      inner && !around.includes(inner) ? fieldNames(inner, pathBelow(path, name), [...around, fields]) : []
    return [name, pathBelow(path, name), ...below]
  })
}

/** What the `collections` step gives. A misspelt name would leave its field open to any value. */
export async function givenCollections({ definition, options, request }: Exchange): Promise<Collections> {
  const given = await options.collections?.(request)
  if (!given || definition.fields.size === 0) return given ?? {}
  const fields = fieldNames(definition.fields)
  const known = new Set([...fields, ...(knownFacts(definition)?.columns.keys() ?? [])])
  for (const name of Object.keys(given)) {
    // A name that resembles no field may serve a view of the app's own.
    const advice = known.has(name)
      ? ''
      : didYouMean(
          name,
          fields.filter((field) => !Object.hasOwn(given, field)),
        )
    if (advice)
      throw new InvalidResourceController(
        definition.name,
        `collections names "${name}", which is no field.${advice}`,
      )
  }
  return given
}

/** What the selects for some fields offer: what the `collections` step gives, or else every record. */
export async function collectionsFor(exchange: Exchange, fields: Fields): Promise<Collections> {
  const { definition } = exchange
  const given = await givenCollections(exchange)
  const all = new Map<Definition, Row[]>()
  const collections = { ...given }
  for (const { foreignKey, path, target } of referencesIn(definition, fields)) {
    if (given[path] ?? given[foreignKey]) continue
    const records = all.get(target) ?? (await selectRecords(target, { where: [], sorts: sortsOf(target) }))
    all.set(target, records)
    collections[path] = records
  }
  return collections
}

/** Refuses a foreign key that is changed to a record which its select does not offer. */
export function checkChoices(change: Change, offered: Collections): void {
  const { definition, record, values = {}, fields, nested } = change
  for (const { kind, foreignKey, references } of definition.associations.values()) {
    const path = pathBelow(change.path, foreignKey)
    const choices = offered[path.replace(/\.\d+(?=\.)/g, '')] ?? offered[foreignKey]
    const id = values[foreignKey] ?? null
    if (kind !== 'belongsTo' || !fields.has(foreignKey) || !choices || id === null) continue
    if (
      ![record[foreignKey], ...choices.map((choice) => choiceValue(choice, references))]
        .map(keyText)
        .includes(keyText(id))
    ) {
      throw new Refusal(path, 'not_a_choice')
    }
  }
  for (const row of nested.flatMap(({ changes }) => changes)) checkChoices(row, offered)
}

/** A choice is a record, `{ value, label }`, or a value. */
function choiceValue(choice: unknown, references: string): unknown {
  if (!isSubmitted(choice) || choice instanceof Uint8Array) return choice
  return 'id' in choice || modelOf(choice) ? referenceTo(choice, references) : choice.value
}
