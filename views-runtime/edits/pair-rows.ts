import { isSubmitted, submittedValue } from '../fields/values/submitted.js'
import type { Input } from './input.js'
import { fingerprint } from './shown/digest.js'

/**
 * The input that each entry of a schema's output came from. A transform may have sorted, dropped or added some, so
 * they are paired by their `id`, then by their values, and by their order only where as many are left on each side.
 */
export function pairRows(output: readonly unknown[], { children }: Input): (Input | undefined)[] {
  const listed = [...(children?.values() ?? [])]
  if (
    listed.length === output.length &&
    listed.every(({ value }, index) => isUnchanged(value, output[index]))
  )
    return listed
  const inputs = new Set(listed)
  const paired = output.map((): Input | undefined => undefined)
  const pairBy = (identify: (value: unknown) => string | undefined): void => {
    const waiting = new Map<string | undefined, Input[]>()
    for (const input of inputs) {
      const identity = identify(input.value)
      if (identity !== undefined && !waiting.get(identity)?.push(input)) waiting.set(identity, [input])
    }
    for (const [index, row] of output.entries()) {
      paired[index] ??= waiting.get(identify(row))?.shift()
      inputs.delete(paired[index] as Input)
    }
  }

  if (inputs.size !== 1 || output.length !== 1) {
    pairBy((row) =>
      submittedValue(row, 'id') === undefined ? undefined : fingerprint(submittedValue(row, 'id')),
    )
    const names = givenInAll([...inputs])
    pairBy((row) => fingerprint(isSubmitted(row) ? names.map((name) => row[name]) : row))
  }
  const left = [...inputs].reverse()
  return paired.filter((input) => !input).length === left.length
    ? paired.map((input) => input ?? left.pop())
    : paired
}

/** Whether the schema left a value, or each field of a row, unchanged. */
function isUnchanged(given: unknown, output: unknown): boolean {
  if (!isSubmitted(given) || !isSubmitted(output)) return given === output
  for (const name in given) if (given[name] !== output[name]) return false
  return given.id === output.id
}

/** The plain fields that every row has a value for, so that no default can have changed them. */
function givenInAll(rows: readonly Input[]): string[] {
  const objects = rows.map(({ value }) => value).filter(isSubmitted)
  const isPlain = (value: unknown): boolean =>
    value !== undefined && (typeof value !== 'object' || value === null)
  return Object.keys(objects[0] ?? {}).filter((name) => objects.every((row) => isPlain(row[name])))
}
