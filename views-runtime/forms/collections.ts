import type { Visit } from '../core/scope.js'
import { keyOf } from '../records/key.js'
import { foldText } from '../search/typed-text.js'
import { recordLabel } from '../texts/labels.js'

// What a resource controller tells a form about a collection, beside its choices.

/** The best of the choices that a typed text finds. */
export interface Matches {
  readonly choices: readonly unknown[]
  readonly total: number
}

/** One page of a many-to-many that is too long to list. */
export interface LinkPage {
  readonly records: readonly object[]
  /** The records on other pages that the form is to remove. */
  readonly removed: readonly object[]
  /** The text that the list is searched for, and the number of records that have it. */
  readonly text: string
  readonly total: number
  readonly page: number
  readonly lastPage: number
}

/** What the control of a collection that is too long to list needs. */
export interface Picker {
  /** Answers a search in JSON. */
  readonly url: string | undefined
  /** For each text that was sent in a search box. */
  readonly matches: ReadonlyMap<string, Matches>
  /** By the key of each record whose links are paged. */
  readonly pages: ReadonlyMap<string | undefined, LinkPage>
  /** Set once a control has rendered it. Only then does its URL answer. */
  isShown: boolean
}

/** For records of one name, something that the user may see of each. Empty where there is nothing. */
export type Describer = (namesakes: readonly object[]) => readonly string[]

/** A record or a row in a form, and what was typed for it. */
export interface FormLevel {
  readonly object: object
  readonly typed: unknown
}

/** What one control needs whose choices depend on other fields. */
export interface Dependence {
  /** Answers with the choices for other values. */
  readonly url: string | undefined
  /** Tells the server which row asks. */
  readonly row: string
  readonly names: readonly string[]
  /** Whether those fields are as they were saved, so that a saved value may stay even if it is not offered. */
  readonly keepsSaved: boolean
}

interface CollectionFacts {
  /** Gives the choices for a row and the records around it, the innermost first. */
  readonly narrow?: (form: readonly FormLevel[]) => { choices: readonly unknown[]; dependence: Dependence }
  readonly picker?: Picker
  readonly describe?: Describer
}

const facts = new WeakMap<object, CollectionFacts>()

export function collectionWith(choices: readonly unknown[], known: CollectionFacts): readonly unknown[] {
  const collection = [...choices]
  facts.set(collection, known)
  return collection
}

export function pickerOf(collection: unknown): Picker | undefined {
  return facts.get(collection as object)?.picker
}

export function narrowerOf(collection: unknown): CollectionFacts['narrow'] {
  return facts.get(collection as object)?.narrow
}

export function describerOf(collection: unknown): Describer | undefined {
  return facts.get(collection as object)?.describe
}

/** Equal for two names that a person would take for the same. */
export function comparableName(name: string): string {
  // Each option of a select comes through here, and folding is slow.
  const folded = /^[ -~]*$/.test(name) ? name.toLowerCase() : foldText(name)
  return folded.replace(/\s+/g, ' ').trim()
}

/** The names of some records. Namesakes get a detail, and their key where that is not enough: `Intro (Live, #12)`. */
export function distinctLabels(visit: Visit, records: readonly object[], describe?: Describer): string[] {
  const labels = records.map((record) => recordLabel(visit, record))
  const byName = new Map<string, number[]>()
  for (const [index, name] of labels.map(comparableName).entries())
    if (!byName.get(name)?.push(index)) byName.set(name, [index])
  for (const indexes of byName.values()) {
    if (indexes.length === 1) continue
    const namesakes = indexes.map((index) => records[index] as object)
    const details = describe?.(namesakes) ?? []
    for (const [place, index] of indexes.entries()) {
      const detail = details[place]
      const isEnough = detail && details.indexOf(detail) === details.lastIndexOf(detail)
      const key = `#${keyOf(namesakes[place] as object) ?? ''}`
      labels[index] += ` (${isEnough ? detail : detail ? `${detail}, ${key}` : key})`
    }
  }
  return labels
}
