import type { Visit } from '../../../views-runtime/core/scope.js'
import { isPassword, isSecretValue } from '../../../views-runtime/fields/secrets.js'
import { holdsFreeText } from '../../../views-runtime/fields/types/registry.js'
import { isSubmitted } from '../../../views-runtime/fields/values/submitted.js'
import {
  comparableName,
  type Describer,
  distinctLabels,
  type Matches,
} from '../../../views-runtime/forms/collections.js'
import { recordPaths } from '../../../views-runtime/paths/open-path.js'
import { keyOf, keyText } from '../../../views-runtime/records/key.js'
import { associationThrough, modelOf } from '../../../views-runtime/records/model.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import { hasOwnView } from '../../../views-runtime/rendering/find-view.js'
import { foldText, readingsOf } from '../../../views-runtime/search/typed-text.js'
import { recordLabel } from '../../../views-runtime/texts/labels.js'
import { type Definition, definitionOf } from '../../models/definition.js'
import type { Candidates } from '../../models/reading/find-by-name.js'
import { readingAsView } from '../../requests/preload.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import type { Row } from '../../stores/store.js'
import { isStandard, servedAt } from '../served.js'

// What choices are called, and which of them a typed text means.

const maxMatches = 20
const maxDetailLength = 40

export function isRecordChoice(choice: unknown): choice is Row {
  return isSubmitted(choice) && ('id' in choice || modelOf(choice) !== undefined)
}

function nameOf(visit: Visit, choice: unknown): string {
  if (isRecordChoice(choice)) return recordLabel(visit, choice)
  return isSubmitted(choice) && !(choice instanceof Uint8Array)
    ? String(choice.label ?? choice.value)
    : keyText(choice)
}

/** A name may read associations, as it does in a view. */
function namesOf(visit: RequestVisit, choices: readonly unknown[]): Promise<string[]> {
  return readingAsView(visit, namesOf, { choices }, () => choices.map((choice) => nameOf(visit, choice)))
}

/** Whether a model's open fields are on a page of this context. Hooks and views may hide what no rule speaks of. */
function hasDefaultPage(visit: RequestVisit, definition: Definition): boolean {
  const place = visit.access.rulesOf(definition)?.place
  if (!place || place.context !== visit.scope.place?.context || servedAt(place)?.options.before?.length)
    return false
  return (
    isStandard(visit, place, 'show') &&
    !['show', '_view'].some((file) => hasOwnView(visit.site.views, place, file))
  )
}

/** A field as a short text: a string, a date, or the name of the visible record that it refers to. */
function detailOf(visit: Visit, definition: Definition, record: Row, name: string): string {
  const association = associationThrough(definition, name)
  const value = association ? definition.peek(record, association.name) : record[name]
  if (association && value) return recordLabel(visit, value as Row)
  if (typeof value !== 'string' || isSecretValue(definition.name, name, value)) return ''
  const characters = [...value.replace(/\s+/g, ' ').trim()]
  return characters.slice(0, maxDetailLength).join('') + (characters.length > maxDetailLength ? '…' : '')
}

/** Describes namesakes by the field that differs most, of those that the user can read on each one's own page. */
export function describerFor(visit: RequestVisit): Describer {
  return (namesakes) => {
    const definition = definitionOf(namesakes[0])
    if (!definition || !hasDefaultPage(visit, definition)) return []
    const pathOf = recordPaths(visit.scope)
    if (namesakes.some((record) => definitionOf(record) !== definition || pathOf(record) === undefined))
      return []
    let best: readonly string[] = []
    for (const [name, field] of definition.fields) {
      const association = associationThrough(definition, name)
      const isText = holdsFreeText(field) || field.type === 'date'
      if (!(association ? association.kind === 'belongsTo' : isText) || isPassword(name, field)) continue
      if (!isOpen(visit.openFields, definition, name) || definition.nameSources().includes(name)) continue
      const details = namesakes.map((record) => detailOf(visit, definition, record as Row, name))
      if (new Set(details).size > Math.max(1, new Set(best).size)) best = details
      if (new Set(best).size === namesakes.length) break
    }
    return best
  }
}

/** What a picker's list shows for some choices. */
export function labelsFor(visit: RequestVisit, choices: readonly unknown[]): Promise<string[]> {
  return readingAsView(visit, labelsFor, { choices }, () =>
    choices.every(isRecordChoice)
      ? distinctLabels(visit, choices, describerFor(visit))
      : choices.map((choice) => nameOf(visit, choice)),
  )
}

const hasKey = (choice: unknown, key: string): boolean => isRecordChoice(choice) && keyOf(choice) === key

/** What `findByName` does, for a list in memory. */
export async function findInList(
  visit: RequestVisit,
  all: readonly unknown[],
  text: string,
): Promise<Candidates> {
  const readings = readingsOf(text).map((terms) => terms.map(foldText))
  const names = (await namesOf(visit, all)).map(foldText)
  const fits = (choice: unknown, index: number): boolean =>
    readings.some((terms) =>
      terms.every((term) => names[index]?.includes(term) || hasKey(choice, term.replace(/^#/, ''))),
    )
  const choices = readings.length === 0 ? all : all.filter(fits)
  return { choices, total: choices.length, hasAllNamed: true }
}

export interface RankedMatches extends Matches {
  /** Whether the text means the first match and no other: it is its whole name, or `#` and its key. */
  readonly isNamed: boolean
}

/** The best candidates: by their whole name, then by their key, then by the start of their name. */
export async function rank(
  visit: RequestVisit,
  candidates: Candidates,
  text: string,
): Promise<RankedMatches> {
  const { choices, total, hasAllNamed } = candidates
  if (text === '') return { choices: choices.slice(0, maxMatches), total, isNamed: false }
  const sought = comparableName(text)
  const names = await namesOf(visit, choices)
  const [whole, loosely, byKey, byStart, other] = [0, 1, 2, 3, 4]
  function rankOf(choice: unknown, name: string): number {
    if (name.toLowerCase() === text.toLowerCase()) return whole
    if (comparableName(name) === sought || (text.startsWith('#') && hasKey(choice, text.slice(1))))
      return loosely
    if (hasKey(choice, text)) return byKey
    return comparableName(name).startsWith(sought) ? byStart : other
  }
  const ranked = choices
    .map((choice, index) => ({ choice, rank: rankOf(choice, names[index] as string) }))
    .sort((a, b) => a.rank - b.rank)
  const [first, second] = ranked
  return {
    choices: ranked.slice(0, maxMatches).map(({ choice }) => choice),
    total,
    isNamed: hasAllNamed && first !== undefined && first.rank <= loosely && first.rank !== second?.rank,
  }
}
