import { keyName } from '../../../views-runtime/edits/match-rows.js'
import {
  findPrefix,
  foundPrefix,
  linkChangesIn,
  linksPrefix,
  sentIds,
} from '../../../views-runtime/edits/sent-choices.js'
import type { Field } from '../../../views-runtime/fields/field.js'
import { childPath } from '../../../views-runtime/fields/form-errors.js'
import { isSubmitted, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import {
  collectionWith,
  type FormLevel,
  type LinkPage,
  type Matches,
} from '../../../views-runtime/forms/collections.js'
import { keyOf, keyText } from '../../../views-runtime/records/key.js'
import { associationThrough } from '../../../views-runtime/records/model.js'
import { isCollection } from '../../../views-runtime/records/subject.js'
import type { Association } from '../../models/definition.js'
import { isStored } from '../../models/records.js'
import { Refusal } from '../../models/refusal.js'
import { isValue } from '../../models/where.js'
import { type Change, changesIn } from '../../models/writing/change.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'
import {
  type ChoiceSource,
  type ChoiceSources,
  choiceSourcesOf,
  chosenIn,
  type Fields,
} from './choice-sources.js'
import { DependentField, findDependentValues } from './dependent-choices.js'
import { isPaged, linkPage } from './link-pages.js'
import { describerFor } from './matches.js'

/** The most choices that a select lists. */
export const maxSelectOptions = 300
/** Each search takes a few queries. Text beyond so many is an error on its field, and is looked up at the next submit. */
const maxSearches = 10

/** Text that was left in a picker's search box. */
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

/** The objects at a path without indexes, in a record or in what was sent for one. */
function holdersAt(value: unknown, path: readonly string[]): Row[] {
  if (Array.isArray(value)) return value.flatMap((item) => holdersAt(item, path))
  if (!isSubmitted(value)) return []
  const [name, ...rest] = path
  const rows = Object.keys(value).flatMap((key) => (/^\d+$/.test(key) ? holdersAt(value[key], path) : []))
  return [...rows, ...(name === undefined ? [value] : holdersAt(submittedValue(value, name), rest))]
}

/** The rows around a field of what was sent, each with its saved record, the innermost first. */
function levelsAt(record: object, sent: unknown, path: string): FormLevel[] {
  const levels: [FormLevel, ...FormLevel[]] = [{ object: record, typed: sent }]
  for (const [, name = '', index] of path.matchAll(/([^.]+)\.(?:(\d+)\.)?/g)) {
    const [{ object, typed: outer }] = levels
    const held = submittedValue(outer, name)
    const typed = index === undefined ? held : (held as Row)[index]
    const key = submittedValue(typed, keyName) ?? submittedValue(typed, 'id')
    const saved = holdersAt(object, [name]).find((row) => index === undefined || keyOf(row) === key)
    levels.unshift({ object: saved ?? {}, typed })
  }
  return levels
}

/** What an object holds for a field or its filters, with the links that it adds. */
function valuesIn(holder: Row, field: string): unknown[] {
  const own = Object.keys(holder).flatMap((key) => (fieldOf(key) === field ? holder[key] : []))
  return [...own, ...(linkChangesIn(holder, field)?.added ?? [])].filter(
    (value) => isValue(value) && value !== '',
  )
}

/** Where what was sent holds a field's choice. A paged list holds what it adds. */
function slotOf(holder: Row, name: string): [holder: Row, name: string] {
  const links = submittedValue(holder, linksPrefix + name)
  return isSubmitted(links) && links.owner !== undefined ? [links, 'add'] : [holder, name]
}

/** The choices of one form, for the fields that it has. */
export class FormChoices {
  /** By field, those whose choices depend on other fields. */
  readonly dependents = new Map<string, DependentField>()
  readonly #exchange: Exchange
  readonly #formFields: Fields
  readonly #sources: ChoiceSources
  readonly #fields: Map<string, Association | undefined>
  /** False for the form of an action, whose fields are only named like the record's. */
  readonly #editsRecord: boolean

  /** `further` are the fields that choose records of an association of another model. */
  constructor(
    exchange: Exchange,
    sources: ChoiceSources,
    fields: Fields,
    further: readonly [string, Association][] = [],
  ) {
    const { definition } = exchange
    const chosen = [...chosenIn(definition, fields), ...further]
    const others = Object.keys(sources.given).filter(
      (name) =>
        isCollection(sources.given[name]) &&
        !chosenIn(definition, definition.fields).some(([path]) => path === name),
    )
    const byName = (name: string): Association | undefined =>
      chosen.find(([path]) => path.endsWith(`.${name}`))?.[1]
    this.#exchange = exchange
    this.#formFields = fields
    this.#editsRecord = [...fields].every(([name, field]) => definition.fields.get(name) === field)
    this.#sources = sources
    this.#fields = new Map([...others.map((name) => [name, byName(name)] as const), ...chosen])
  }

  /** Undefined for a field that has no choices in this form. */
  async sourceOf(field: string): Promise<ChoiceSource | undefined> {
    return this.#fields.has(field) ? this.#sources.of(field, this.#fields.get(field)) : undefined
  }

  /** Undefined where a field's choices depend on no other. Those of a list's filters never do. */
  #dependent(field: string, { dependency }: ChoiceSource): DependentField | undefined {
    if (dependency && this.#exchange.route.action !== 'index' && !this.dependents.has(field))
      this.dependents.set(field, new DependentField(this.#exchange, dependency, this.#formFields, field))
    return this.dependents.get(field)
  }

  /**
   * In what was sent, replaces each search that names exactly one choice by that choice, and drops each from whose
   * matches the user has chosen. The others stay, and are errors.
   */
  async settleSearches(sent: unknown): Promise<void> {
    for (const { holder, name, path, text } of typedSearchesIn(sent).slice(0, maxSearches)) {
      const whole = await this.sourceOf(fieldOf(path))
      if (!whole) continue
      const form = levelsAt(this.#exchange.scope.record ?? {}, sent, path)
      const source = this.#dependent(fieldOf(path), whole)?.sourceFor(form) ?? whole
      const { choices, isNamed } = await source.matching(text)
      const [slot, key] = slotOf(holder, name)
      const ids = sentIds(submittedValue(slot, key))
      const isChosen =
        holder[foundPrefix + name] === text && choices.some((choice) => ids.includes(source.textFor(choice)))
      delete holder[foundPrefix + name]
      if (!isChosen && !isNamed) continue
      delete holder[findPrefix + name]
      if (isChosen) continue
      const isList =
        name.endsWith('_in') ||
        this.#fields.get(fieldOf(path))?.kind === 'through' ||
        Array.isArray(slot[key])
      const id = source.textFor(choices[0])
      slot[key] = isList ? [...new Set([...ids, id])] : id
    }
  }

  /** The local `collections`. Where the form has dependent fields, `rehearse` renders its page with them, to no effect. */
  async collections(
    record: unknown,
    sent: unknown,
    urlFor: (field: string) => string | undefined,
    rehearse: (collections: Row) => Promise<void>,
  ): Promise<Record<string, readonly unknown[]>> {
    const lists = Object.entries(this.#sources.given).filter(([, given]) => isCollection(given))
    const collections = Object.fromEntries(lists) as Record<string, readonly unknown[]>
    for (const field of this.#fields.keys()) {
      const source = (await this.sourceOf(field)) as ChoiceSource
      collections[field] =
        this.#dependent(field, source)?.collection(urlFor(field)) ??
        (await this.#collection(field, source, record, sent, urlFor))
    }
    if (this.dependents.size > 0) await rehearse(collections)
    for (const [field, dependent] of this.dependents)
      await dependent.load((source) => this.#collection(field, source, record, sent, urlFor))
    return collections
  }

  /** That of a picker has only what is chosen, in the record or in what was sent, unless the app gave a list. */
  async #collection(
    field: string,
    source: ChoiceSource,
    record: unknown,
    sent: unknown,
    urlFor: (field: string) => string | undefined,
  ): Promise<readonly unknown[]> {
    const association = this.#fields.get(field)
    // The control of a dependent field stays the same for all values, so the whole table decides.
    const all = await ((await this.sourceOf(field)) as ChoiceSource).list(maxSelectOptions + 1)
    const isShort = all.length <= maxSelectOptions
    const listed = isShort && this.dependents.has(field) ? await source.list(maxSelectOptions) : all
    const describe = describerFor(this.#exchange.visit)
    const outer = field.split('.')
    const name = outer.pop() as string

    const pages = new Map<string | undefined, LinkPage>()
    const holders = holdersAt(sent, outer)
    for (const owner of holdersAt(record, outer)) {
      if (this.#editsRecord && association && isPaged(owner, association))
        pages.set(keyOf(owner), await linkPage(this.#exchange.visit, association, owner, sent))
      else holders.push(owner)
    }
    const searches = typedSearchesIn(sent)
      .slice(0, maxSearches)
      .filter(({ path }) => fieldOf(path) === field)
    if (isShort && pages.size === 0) return collectionWith(listed, { describe })

    const matches = new Map<string, Matches>()
    for (const { text } of searches) matches.set(text, await source.matching(text))
    const isWhole = isShort || isCollection(this.#sources.given[field] ?? this.#sources.given[name])
    const chosen = isWhole ? listed : await source.having(holders.flatMap((holder) => valuesIn(holder, name)))
    return collectionWith(chosen, {
      describe,
      picker: { url: urlFor(field), matches, pages, isShown: false },
    })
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

  function require(source: ChoiceSource, ...entry: Entry): void {
    if (!chosen.get(source)?.push(entry)) chosen.set(source, [entry])
  }

  if (Object.values(sources.given).some((given) => typeof submittedValue(given, 'where') === 'function'))
    await findDependentValues(exchange, sources, root, require)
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
        if (source && !source.dependency) require(source, ...entry)
      }
    }
  }

  for (const [source, entries] of chosen) {
    const offered = new Set((await source.having(entries.map(([, value]) => value))).map(source.textFor))
    const stray = entries.find(([, value]) => !offered.has(keyText(value)))
    if (stray) throw new Refusal(stray[0], 'not_a_choice')
  }
}
