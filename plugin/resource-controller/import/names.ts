import { setImmediate as nextTurn } from 'node:timers/promises'
import { comparableName } from '../../../views-runtime/forms/collections.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { translationsName } from '../../../views-runtime/records/model.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import type { Association } from '../../models/definition.js'
import { recordsInBatches } from '../../models/reading/batches.js'
import { batchesOf } from '../../models/reading/keys.js'
import { read } from '../../models/reading/read.js'
import { columnsToRead } from '../../models/table-facts.js'
import { readingAsView } from '../../requests/preload.js'
import { isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { ChoiceSource } from '../choices/choice-sources.js'
import { labelsFor } from '../choices/matches.js'
import type { Exchange } from '../exchange.js'
import { wholeLabel } from '../lists/export-columns.js'

/** A name in a list may have so many commas of its own. */
const maxCommas = 3

/** The ways in which a list may go on at one of its parts, the longest first. */
function namesAt(parts: readonly string[], start: number): string[] {
  const next = parts.slice(start, start + maxCommas + 1)
  return next.map((_, dropped) =>
    next
      .slice(0, next.length - dropped)
      .join(',')
      .trim(),
  )
}

/** The visible records of an association, or the offered choices, that a column names. */
export class Names {
  /** By key. */
  readonly labels = new Map<string, string>()
  readonly #exact = new Map<string, Set<string>>()
  readonly #loose = new Map<string, Set<string>>()

  /** Where the texts are keys or stored names, a few queries find them. Any other text takes one pass through the table. */
  static async find(exchange: Exchange, association: Association, cells: readonly string[]): Promise<Names> {
    const { visit } = exchange
    const { target, references, kind } = association
    const { nameField = '', options, translated } = target
    const names = new Names()
    const candidates = (parts: string[]): string[] => parts.flatMap((_, start) => namesAt(parts, start))
    const texts = [
      ...new Set(kind === 'through' ? cells.flatMap((cell) => candidates(cell.split(','))) : cells),
    ]
    const wanted = new Set(texts.map(comparableName))
    const isNamedByField = !options.displayName && isOpen(visit.openFields, target, nameField)

    async function add(records: readonly Row[]): Promise<void> {
      const labels = await readingAsView(visit, Names, { records }, () =>
        records.map((record) => wholeLabel(visit, record)),
      )
      for (const [index, record] of records.entries()) {
        const translations = Object.values((isNamedByField && record[translationsName(nameField)]) || {})
        names.#add(
          keyText(record[references]),
          [labels[index], ...translations].filter(Boolean).map(String),
          wanted,
        )
      }
      await nextTurn()
    }

    const rows = read(visit.access, target)
    const only = await columnsToRead(target, [references])
    const isStoredName = isNamedByField && target.hasColumn(nameField) && !translated.has(nameField)
    for (const batch of isStoredName ? batchesOf(texts) : [])
      await add(
        await rows
          .where([{ anyOf: [[isAmong(nameField, batch)], [isAmong(references, batch)]] }])
          .records({ only }),
      )
    const entries = kind === 'through' ? cells.flatMap((cell) => names.split(cell)) : cells
    if (!entries.every((text) => names.#exact.has(text) || names.labels.has(text)))
      for await (const records of recordsInBatches(rows, { sorts: [], only, size: 500 })) await add(records)
    return names
  }

  /** The labels of a list that `collections` gives for a field that is no foreign key. */
  static async offered({ visit }: Exchange, source: ChoiceSource, cells: readonly string[]): Promise<Names> {
    const names = new Names()
    const choices = await source.list(Number.POSITIVE_INFINITY)
    const wanted = new Set(cells.flatMap((cell) => [cell, ...cell.split(',')]).map(comparableName))
    for (const [index, label] of (await labelsFor(visit, choices)).entries())
      names.#add(source.textFor(choices[index]), [label], wanted)
    return names
  }

  /** Of several records with one name, those that `collections` offers are meant. */
  async prefer(source: ChoiceSource): Promise<void> {
    const shared = [...this.#exact.values(), ...this.#loose.values()].filter((keys) => keys.size > 1)
    const offered = new Set<string>()
    for (const keys of batchesOf([...new Set(shared.flatMap((each) => [...each]))]))
      for (const choice of await source.having(keys)) offered.add(source.textFor(choice))
    for (const keys of shared) for (const key of keys) if (!offered.has(key)) keys.delete(key)
  }

  #add(key: string, names: readonly string[], wanted: ReadonlySet<string>): void {
    if (![key, `#${key}`, ...names].some((name) => wanted.has(comparableName(name)))) return
    const note = (index: Map<string, Set<string>>, name: string): unknown =>
      index.set(name, (index.get(name) ?? new Set<string>()).add(key))
    this.labels.set(key, names[0] ?? key)
    note(this.#loose, `#${key}`)
    for (const name of names) {
      note(this.#exact, name)
      note(this.#loose, comparableName(name))
    }
  }

  /** The keys of the records that have a name. Those that spell it exactly so go before all others. */
  keysOf(name: string): string[] {
    return [...(this.#exact.get(name) ?? this.#loose.get(comparableName(name)) ?? [])]
  }

  /** The entries of a list with commas between them. */
  split(list: string): string[] {
    const parts = list.split(',')
    const entries: string[] = []
    for (let start = 0; start < parts.length; ) {
      const options = namesAt(parts, start)
      const entry = options.find((name) => this.keysOf(name).length > 0) ?? (options.at(-1) as string)
      if (entry !== '') entries.push(entry)
      start += entry.split(',').length
    }
    return entries
  }
}
