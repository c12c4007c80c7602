import { isValidElement } from 'preact'
import type { Row } from '../stores/store.js'
import { type Definition, definitionOf } from './definition.js'

// Finds and replaces the records in a value that goes to a view or a client: in lists, maps, objects and JSX.

/** Enough for the props of a fragment's components, and for records that are grouped or wrapped. */
const maxDepth = 12

type Replace = (record: Row, isInList: boolean) => unknown

/** Which objects to look into. A view may be given anything, such as a database, so by default only plain ones. */
export type Opens = (value: object) => boolean

const isPlain: Opens = (value) => [Object.prototype, null].includes(Object.getPrototypeOf(value))

export function isRecord(value: unknown): value is Row {
  const definition = definitionOf(value)
  return definition !== undefined && Object.getPrototypeOf(value) === definition.prototype
}

/** The value with its records replaced. Only what holds a replaced one is copied. */
export function replaceRecords<T>(root: T, replace: Replace, opens: Opens = isPlain): T {
  const done = new Map<object, unknown>()

  function rebuilt(value: object, depth: number): unknown {
    const changed = (parts: readonly unknown[], isInList = true): unknown[] | undefined => {
      const replaced = parts.map((part) => visit(part, depth + 1, isInList))
      return replaced.some((part, index) => !Object.is(part, parts[index])) ? replaced : undefined
    }
    if (Array.isArray(value)) return changed(value)
    if (value instanceof Set) {
      const items = changed([...value])
      return items && new Set(items)
    }
    if (value instanceof Map) {
      const entries = changed([...value])
      return entries && new Map(entries as [unknown, unknown][])
    }
    const isElement = isValidElement(value)
    if (!isElement && !opens(value)) return undefined
    const names = isElement ? ['props'] : Object.keys(value)
    // A getter is the app's code, and is not run for our sake.
    const parts = changed(
      names.map((name) => Object.getOwnPropertyDescriptor(value, name)?.value),
      false,
    )
    if (!parts) return undefined
    const properties = Object.getOwnPropertyDescriptors(value as Row)
    for (const [index, name] of names.entries())
      if (parts[index] !== undefined) properties[name] = { ...properties[name], value: parts[index] }
    return Object.create(Object.getPrototypeOf(value), properties)
  }

  function visit(value: unknown, depth: number, isInList: boolean): unknown {
    if (typeof value !== 'object' || value === null || depth > maxDepth) return value
    if (definitionOf(value)) return isRecord(value) ? replace(value, isInList) : value
    if (!done.has(value)) done.set(value, value).set(value, rebuilt(value, depth) ?? value)
    return done.get(value)
  }

  return visit(root, 0, false) as T
}

export function recordsIn(value: unknown, opens?: Opens): Row[] {
  const found: Row[] = []
  replaceRecords(value, (record) => found.push(record) && record, opens)
  return found
}

/** Records of one model. One may stand there several times. */
export interface RecordGroup {
  readonly definition: Definition
  readonly records: readonly Row[]
}

export function groupedByModel(records: Iterable<Row>): RecordGroup[] {
  const groups = new Map<Definition, Row[]>()
  for (const record of records) {
    const definition = definitionOf(record) as Definition
    if (!groups.get(definition)?.push(record)) groups.set(definition, [record])
  }
  return Array.from(groups, ([definition, records]) => ({ definition, records }))
}
