import type { Field } from '../../../views-runtime/fields/field.js'
import { childPath } from '../../../views-runtime/fields/form-errors.js'
import { isSubmitted, submittedList } from '../../../views-runtime/fields/values/submitted.js'
import { findPrefix, type Picker, pickerKey } from '../../../views-runtime/forms/section.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { associationThrough } from '../../../views-runtime/records/model.js'
import { isCollection } from '../../../views-runtime/records/subject.js'
import type { Association } from '../../models/definition.js'
import { isStored } from '../../models/records.js'
import { Refusal } from '../../models/refusal.js'
import { isValue } from '../../models/where.js'
import { type Change, changesIn } from '../../models/writing/change.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'
import {
  type ChoiceSource,
  type ChoiceSources,
  choiceSourcesOf,
  chosenIn,
  type Fields,
  labelsFor,
} from './choice-sources.js'

/** The most choices that a select lists. */
const maxSelectOptions = 300
export const maxMatches = 20
const maxSearches = 10

/** The texts that were typed into the pickers' search boxes of a form without JavaScript. */
interface TypedSearch {
  readonly holder: Row
  readonly name: string
  readonly path: string
  readonly text: string
}

export function typedSearchesIn(sent: unknown, outer = ''): TypedSearch[] {
  if (!Array.isArray(sent) && (!isSubmitted(sent) || sent instanceof Blob)) return []
  const holder = sent as Row
  const found: TypedSearch[] = []
  for (const key of Object.keys(holder)) {
    const [text, name] = [holder[key], key.slice(findPrefix.length)]
    if (!key.startsWith(findPrefix)) {
      if (typeof text === 'object')
        for (const each of typedSearchesIn(text, childPath(outer, key))) found.push(each)
    } else if (typeof text === 'string' && text.trim())
      found.push({ holder, name, path: childPath(outer, name), text: text.trim() })
  }
  return found
}

/** A filter such as `author_id_eq` has the choices of its field. */
const fieldOf = (path: string): string => withoutIndexes(path).replace(/_(?:not_eq|eq|in)$/, '')

/** What a record, or what was sent for one, holds at a path without indexes. */
function valuesAt(value: unknown, [name, ...rest]: readonly string[]): unknown[] {
  if (Array.isArray(value))
    return value.flatMap((item) => valuesAt(item, name === undefined ? [] : [name, ...rest]))
  if (name === undefined) return isValue(value) && value !== '' ? [value] : []
  if (!isSubmitted(value)) return []
  return Object.keys(value).flatMap((key) => {
    if (/^\d+$/.test(key)) return valuesAt(value[key], [name, ...rest])
    return key === name || fieldOf(key) === name ? valuesAt(value[key], rest) : []
  })
}

/** The choices of one form, for the fields that it has. */
export class FormChoices {
  readonly #visit: RequestVisit
  readonly #sources: ChoiceSources
  readonly #fields: Map<string, Association | undefined>

  /** `further` are the fields that choose records of an association of another model. */
  constructor(
    { definition, visit }: Exchange,
    sources: ChoiceSources,
    fields: Fields,
    further: readonly [string, Association][] = [],
  ) {
    const chosen = [...chosenIn(definition, fields), ...further]
    const others = Object.keys(sources.given).filter(
      (name) =>
        isCollection(sources.given[name]) &&
        !chosenIn(definition, definition.fields).some(([path]) => path === name),
    )
    const byName = (name: string): Association | undefined =>
      chosen.find(([path]) => path.endsWith(`.${name}`))?.[1]
    this.#visit = visit
    this.#sources = sources
    this.#fields = new Map([...others.map((name) => [name, byName(name)] as const), ...chosen])
  }

  /** Undefined unless the field has too many choices to list. */
  async pickerSource(field: string): Promise<ChoiceSource | undefined> {
    const source = this.#fields.has(field)
      ? await this.#sources.of(field, this.#fields.get(field))
      : undefined
    return source && (await source.list(maxSelectOptions + 1)).length > maxSelectOptions ? source : undefined
  }

  /** Takes a search that names exactly one choice for that choice, in what was sent. Gives the others. */
  async settleSearches(sent: unknown): Promise<TypedSearch[]> {
    const open: TypedSearch[] = []
    for (const [index, search] of typedSearchesIn(sent).entries()) {
      const { holder, name, path, text } = search
      const source = await this.pickerSource(fieldOf(path))
      if (!source) continue
      const matches = index < maxSearches ? await source.matching(text, maxMatches) : []
      const labels = await labelsFor(this.#visit, matches)
      const [named, ...namesakes] = matches.filter(
        (_, place) => labels[place]?.toLowerCase() === text.toLowerCase(),
      )
      if (named === undefined || namesakes.length > 0) {
        open.push(search)
        continue
      }
      const isList =
        name.endsWith('_in') ||
        this.#fields.get(fieldOf(path))?.kind === 'through' ||
        Array.isArray(holder[name])
      const others = submittedList(holder[name] ?? []).filter((value) => value !== '')
      holder[name] = isList ? [...others, source.textFor(named)] : source.textFor(named)
      delete holder[findPrefix + name]
    }
    return open
  }

  /** The local `collections`. That of a picker has only what is chosen, in the record or in what was sent, and what is searched for. */
  async collections(
    record: unknown,
    sent: unknown,
    urlFor: (field: string) => string | undefined,
  ): Promise<Record<string, readonly unknown[]>> {
    const searches = typedSearchesIn(sent).slice(0, maxSearches)
    const lists = Object.entries(this.#sources.given).filter(([, given]) => isCollection(given))
    const collections = Object.fromEntries(lists) as Record<string, readonly unknown[]>
    for (const [field, association] of this.#fields) {
      const source = (await this.#sources.of(field, association)) as ChoiceSource
      const listed = await source.list(maxSelectOptions + 1)
      collections[field] = listed
      if (listed.length <= maxSelectOptions) continue
      const matches = new Map<string, readonly unknown[]>()
      for (const { path, text } of searches)
        if (fieldOf(path) === field) matches.set(text, await source.matching(text, maxMatches))
      const isWhole = isCollection(
        this.#sources.given[field] ?? this.#sources.given[association?.foreignKey ?? ''],
      )
      const chosen = isWhole
        ? [...listed]
        : [...(await source.having(valuesAt([record, sent], field.split('.'))))]
      const picker: Picker = { url: urlFor(field), matches, isShown: false }
      collections[field] = Object.defineProperty(chosen, pickerKey, { value: picker })
    }
    return collections
  }
}

type Entry = readonly [path: string, value: unknown]

function withoutIndexes(path: string): string {
  return path.replace(/\.\d+(?=\.|$)/g, '')
}

/** The single values in a field: its own, those of its list, and those in its objects. */
function entriesIn(value: unknown, field: Field | undefined, path: string): Entry[] {
  if (value === null || value === undefined || value === '') return []
  if (Array.isArray(value))
    return value.flatMap((item, index) =>
      entriesIn(item, field?.items, isSubmitted(item) ? childPath(path, index) : path),
    )
  const fields = (field?.structure ?? field)?.fields
  if (!fields || !isSubmitted(value)) return [[path, value]]
  return [...fields].flatMap(([name, inner]) => entriesIn(value[name], inner, childPath(path, name)))
}

/** Refuses a value that `collections` does not offer. What a saved record holds already may stay, and so may what the server sets. */
export async function checkChoices(exchange: Exchange, root: Change): Promise<void> {
  if (!exchange.options.collections) return
  const sources = await choiceSourcesOf(exchange)
  const chosen = new Map<ChoiceSource, Entry[]>()
  const identity = ([path, value]: Entry): string => `${withoutIndexes(path)} ${keyText(value)}`

  for (const change of changesIn(root)) {
    const { definition, record, values = {}, set = {}, fields, nested } = change
    const linked = nested.flatMap(({ links }) => (links ? [[links.field, links.added] as const] : []))
    for (const [name, value] of [...Object.entries(values), ...linked]) {
      const field = fields.get(name)
      if (!field || Object.hasOwn(set, name)) continue
      const path = childPath(change.path, name)
      const association = associationThrough(definition, name)
      const mayStay = association?.kind !== 'through' && (isStored(record) || !association)
      const held = new Set(entriesIn(mayStay ? record[name] : undefined, field, path).map(identity))
      for (const entry of entriesIn(value, field, path).filter((each) => !held.has(identity(each)))) {
        const source = await sources.of(withoutIndexes(entry[0]), association)
        if (source && !chosen.get(source)?.push(entry)) chosen.set(source, [entry])
      }
    }
  }

  for (const [source, entries] of chosen) {
    const offered = new Set((await source.having(entries.map(([, value]) => value))).map(source.textFor))
    const stray = entries.find(([, value]) => !offered.has(keyText(value)))
    if (stray) throw new Refusal(stray[0], 'not_a_choice')
  }
}
