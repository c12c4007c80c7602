import { markExact } from '../../views-runtime/edits/exact-input.js'
import { isSubmitted } from '../../views-runtime/fields/values/submitted.js'
import { InputTooDeepError, TooManyFieldsError } from './errors.js'
import type { Limits } from './limits.js'
import { nest, type Pair } from './nest.js'

/** Holds parsed JSON to the limits, and nests the keys of a flat form: `{ "property[title]": "Loft" }`. */
export function nestJson(body: unknown, limits: Limits): unknown {
  const isFlatForm = isSubmitted(body) && Object.keys(body).some((name) => name.endsWith(']'))
  const nested = isFlatForm ? nest(Object.entries(body).flatMap(spreadList), limits) : body
  countValues(nested, 0, limits)
  if (!isFlatForm) markAllExact(nested)
  return nested
}

function spreadList([name, value]: Pair): Pair[] {
  if (!name.endsWith('[]') || !Array.isArray(value)) return [[name, value]]
  return value.length === 0 ? [[name.slice(0, -2), value]] : value.map((entry) => [name, entry])
}

function countValues(value: unknown, depth: number, limits: Limits): number {
  if (depth > limits.depth) throw new InputTooDeepError(limits.depth)
  if (typeof value !== 'object' || value === null) return 1
  let count = 0
  for (const child of Object.values(value)) {
    count += countValues(child, depth + 1, limits)
    if (count > limits.fields) throw new TooManyFieldsError(limits.fields)
  }
  return count || 1
}

/** A controller may hand any part of the body on. */
function markAllExact(value: unknown): void {
  if (typeof value !== 'object' || value === null) return
  markExact(value)
  Object.values(value).forEach(markAllExact)
}
