import { inspect } from 'node:util'
import { memoize } from '../../../views-runtime/bounded-cache.js'
import type { Field } from '../../../views-runtime/fields/field.js'
import { childPath } from '../../../views-runtime/fields/form-errors.js'
import { isSubmitted, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { keyText, referenceTo } from '../../../views-runtime/records/key.js'
import { isChosen } from '../../../views-runtime/records/model.js'
import { isCollection } from '../../../views-runtime/records/subject.js'
import type { Sort } from '../../../views-runtime/search/search.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { type Association, type Definition, nestedAssociations } from '../../models/definition.js'
import type { Order } from '../../models/model-options.js'
import { criteriaOf, sortsOf } from '../../models/reading/criteria.js'
import { choiceSorts, findByName } from '../../models/reading/find-by-name.js'
import { type RowSet, read } from '../../models/reading/read.js'
import { isRecord } from '../../models/records-in.js'
import { columnsToRead, knownFacts } from '../../models/table-facts.js'
import { system } from '../../models/viewer.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import { isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import { InvalidResourceController } from '../errors.js'
import { type Exchange, readsWholeRecords } from '../exchange.js'
import { findInList, isRecordChoice, type RankedMatches, rank } from './matches.js'

/** What a field may be chosen from. A choice is a record, `{ value, label }`, or a value. */
export interface ChoiceSource {
  /** The text that stands for a choice in a form. */
  textFor(choice: unknown): string
  /** The first so many. A list in memory gives all. */
  list(limit: number): Promise<readonly unknown[]>
  matching(text: string): Promise<RankedMatches>
  having(values: readonly unknown[]): Promise<readonly unknown[]>
  /** Set where the choices depend on other fields. The source itself then has every visible record, as filters need. */
  readonly dependency?: Dependency
}

export interface Dependency {
  /** The app's function. */
  where(values: object): unknown
  /** Equal conditions get the same source, so that rows share its queries. */
  narrowed(where: unknown): ChoiceSource
}

function choiceValue(choice: unknown, references: string | undefined): string {
  if (!isSubmitted(choice) || choice instanceof Uint8Array) return keyText(choice)
  return isRecordChoice(choice) ? referenceTo(choice, references) : keyText(submittedValue(choice, 'value'))
}

function listSource(
  visit: RequestVisit,
  choices: readonly unknown[],
  references: string | undefined,
): ChoiceSource {
  const value = (choice: unknown): string => choiceValue(choice, references)
  return {
    textFor: value,
    list: async () => choices,
    matching: async (text) => rank(visit, await findInList(visit, choices, text), text),
    async having(values) {
      const texts = new Set(values.map(keyText))
      return choices.filter((choice) => texts.has(value(choice)))
    },
  }
}

const collatorOf = memoize((tag) => new Intl.Collator(tag, { numeric: true }))

function sortedByName({ language }: RequestVisit, records: readonly Row[], sorts: readonly Sort[]): Row[] {
  const { compare } = collatorOf(language.tag)
  const nameOf = (record: Row): string => sorts.map(({ field }) => record[field] ?? '').join(' ')
  return records.toSorted((a, b) => compare(nameOf(a), nameOf(b)))
}

function tableSource(
  exchange: Exchange,
  { target, references }: Association,
  rows: () => RowSet | Promise<RowSet>,
  order: Order | undefined,
): ChoiceSource {
  const { visit } = exchange
  const sorts = (): Promise<Sort[]> => choiceSorts(target, order, visit.openFields)
  // Forms with several selects of one model share the query.
  let listed: Promise<readonly unknown[]> | undefined
  async function list(limit: number): Promise<readonly unknown[]> {
    const only = readsWholeRecords(exchange) ? undefined : await columnsToRead(target, [references])
    // To sort by name, a database would read all of a table that is too large for a select.
    const given = sortsOf(target, order)
    const records = await (await rows()).records({ sorts: given, only, limit })
    return given.length > 0 ? records : sortedByName(visit, records, await sorts())
  }
  return {
    textFor: (choice) => choiceValue(choice, references),
    list: (limit) => (listed ??= list(limit)),
    matching: async (text) =>
      rank(visit, await findByName(await rows(), text, await sorts(), visit.openFields), text),
    having: async (values) =>
      values.length === 0
        ? []
        : (await rows()).where([isAmong(references, values)]).records({ sorts: await sorts() }),
  }
}

/** The associations that some fields choose the records of, by the field's path without indexes: `rooms.kind_id`. */
export function chosenIn(
  definition: Definition,
  fields: Fields,
  path = '',
  around: readonly Fields[] = [],
): [string, Association][] {
  if (around.includes(fields)) return []
  const own = [...definition.associations.values()]
    .filter((association) => isChosen(association) && fields.has(association.foreignKey))
    .map((association): [string, Association] => [childPath(path, association.foreignKey), association])
  for (const rows of nestedAssociations(definition, fields))
    own.push(...chosenIn(rows.target, rows.fields, childPath(path, rows.name), [...around, fields]))
  return own
}

export type Fields = ReadonlyMap<string, Field>
type Collections = Readonly<Record<string, object | undefined>>

/** The names of some fields and of those inside them, each alone and with its path. */
function fieldNames(fields: Fields, path = '', around: readonly Fields[] = []): string[] {
  return [...fields].flatMap(([name, field]) => {
    const inner = (field.items ?? field).fields
    const below =
      inner && !around.includes(inner) ? fieldNames(inner, childPath(path, name), [...around, fields]) : []
    return [name, childPath(path, name), ...below]
  })
}

/** What the `collections` step gives. A misspelt name would leave its field open to any value. */
async function givenCollections({ definition, options, request }: Exchange): Promise<Collections> {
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

async function withoutHidden({ access, screening }: RequestVisit, given: Collections): Promise<Collections> {
  const screened = { ...given }
  for (const [name, choices] of Object.entries(access.hidesRows ? given : {})) {
    if (!isCollection(choices)) continue
    const all = [...choices]
    const hidden = new Set<object>(await screening.hiddenAmong(all.filter(isRecord)))
    screened[name] = all.filter((choice) => !hidden.has(choice))
  }
  return screened
}

/** Where the fields of one request get their choices. */
export interface ChoiceSources {
  /** What the `collections` step gave, without hidden records. */
  readonly given: Readonly<Record<string, object | undefined>>
  /** Undefined for a field that takes any value. */
  of(path: string, association: Association | undefined): Promise<ChoiceSource | undefined>
}

export async function choiceSourcesOf(exchange: Exchange): Promise<ChoiceSources> {
  const { definition, visit } = exchange
  const given = await withoutHidden(visit, await givenCollections(exchange))
  const wholeTables = new Map<string, ChoiceSource>()

  async function sourceOf(
    path: string,
    association: Association | undefined,
  ): Promise<ChoiceSource | undefined> {
    const named = given[path] ?? given[path.slice(path.lastIndexOf('.') + 1)]
    if (!association) {
      if (!named || isCollection(named)) return named && listSource(visit, [...named], undefined)
      throw new InvalidResourceController(
        definition.name,
        `collections must give a list for "${path}", which is no foreign key.`,
      )
    }
    const { target, references } = association
    const visible = read(visit.access, target)
    const whole =
      wholeTables.get(`${target.name} ${references}`) ??
      tableSource(exchange, association, () => visible, undefined)
    wholeTables.set(`${target.name} ${references}`, whole)
    if (!named) return whole
    if (isCollection(named)) {
      const choices = [...named]
      if ((await visit.access.visibleRows(target)).length === 0) return listSource(visit, choices, references)
      const shown = new Set((await whole.having(choices.map(whole.textFor))).map(whole.textFor))
      return listSource(
        visit,
        choices.filter((choice) => whole.textFor(choice) === '' || shown.has(whole.textFor(choice))),
        references,
      )
    }
    const { where, order } = ('where' in named && !target.hasColumn('where') ? named : { where: named }) as {
      where: unknown
      order?: Order
    }
    const matching = async (given: unknown): Promise<RowSet> =>
      visible.where(await criteriaOf(system, target, given))
    if (typeof where !== 'function') {
      const rows = await matching(where)
      return tableSource(exchange, association, () => rows, order)
    }
    const narrowings = new Map<string, ChoiceSource>()
    const narrowed = (given: unknown): ChoiceSource => {
      const key = inspect(given, { depth: null, maxArrayLength: null, maxStringLength: null })
      const source = narrowings.get(key) ?? tableSource(exchange, association, () => matching(given), order)
      narrowings.set(key, source)
      return source
    }
    return { ...whole, dependency: { where: where as Dependency['where'], narrowed } }
  }

  const known = new Map<string, Promise<ChoiceSource | undefined>>()
  return {
    given,
    of: (path, association) =>
      known.get(path) ??
      (known.set(path, sourceOf(path, association)).get(path) as Promise<ChoiceSource | undefined>),
  }
}
