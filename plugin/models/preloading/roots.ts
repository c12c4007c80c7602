import { isValidElement } from 'preact'
import type { Row } from '../../stores/store.js'
import { type Definition, definitionOf } from '../definition.js'

/** Records of one model that a view reaches in one way. One may stand there several times. */
export interface Group {
  readonly definition: Definition
  readonly records: readonly Row[]
}

/** Enough for the props of a fragment's components, and for records that are grouped or wrapped. */
const deepest = 12

function gather(value: unknown, depth: number, seen: Set<object>, found: Map<Definition, Row[]>): void {
  if (typeof value !== 'object' || value === null || depth > deepest) return
  const definition = definitionOf(value)
  if (definition) {
    if (Object.getPrototypeOf(value) !== definition.prototype) return
    if (!found.get(definition)?.push(value as Row)) found.set(definition, [value as Row])
    return
  }
  if (seen.has(value)) return
  seen.add(value)
  for (const part of partsOf(value)) gather(part, depth + 1, seen, found)
}

function partsOf(value: object): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set) return value
  if (value instanceof Map) return [...value.keys(), ...value.values()]
  if (isValidElement(value)) return Object.values(value.props)
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) return []
  // A getter is the app's code, and is not run for our sake.
  return Object.values(Object.getOwnPropertyDescriptors(value)).map((property) => property.value)
}

/** The records in one of the values that a view is given, by their model. */
export function recordsIn(value: unknown): Group[] {
  const found = new Map<Definition, Row[]>()
  gather(value, 0, new Set(), found)
  return Array.from(found, ([definition, records]) => ({ definition, records }))
}
