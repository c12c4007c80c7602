import { isSubmitted, type Submitted, submittedId, submittedValue } from '../fields/values/submitted.js'
import type { Input } from './input.js'
import { savedKey } from './match-rows.js'
import { fingerprint } from './shown.js'

// A schema's output is whole, with its defaults and transforms applied to values that nobody edited. These functions
// take from it only what was edited.

function isPlainObject(value: unknown): value is Submitted {
  return isSubmitted(value) && Object.getPrototypeOf(value) === Object.prototype
}

/** The value of one column after the edit: the stored value, with the edited parts replaced. */
export function wholeValue(output: unknown, input: Input | undefined): unknown {
  if (input?.kept) return input.stored
  if (!input?.children) return output
  if (Array.isArray(output))
    return pairRows(output, input).map((row, index) => wholeValue(output[index], row))
  if (!isPlainObject(output)) return output
  const edited = Object.entries(output).map(([name, item]) => [
    name,
    wholeValue(item, input.children?.get(name)),
  ])
  const id = input.children.has('id') ? undefined : submittedId(input.sent)
  const all = Object.entries({
    ...(id && !input.saved && { id }),
    ...input.saved,
    ...Object.fromEntries(edited),
  })
  return Object.fromEntries(all.filter(([, item]) => item !== undefined))
}

/** What `parseForm` gives: the edited fields, with the ids of rows and those that were removed. */
export function formValue(output: unknown, input: Input | undefined): unknown {
  if (!input?.children) return input?.kept ? input.stored : output
  if (Array.isArray(output)) return formRows(output, input)
  if (!isPlainObject(output)) return output
  const isRoot = input.path === ''
  if (isRoot && input.kept) return {}
  // An object without an id can only be written whole.
  if (!isRoot && input.isTracked && input.id === undefined) return wholeValue(output, input)
  const value = { ...output }
  for (const [name, child] of input.children) {
    if (child.kept === 'unsent' || (child.kept && isRoot)) delete value[name]
    else if (Object.hasOwn(value, name)) value[name] = formValue(value[name], child)
  }
  if (input.id !== undefined) value.id ??= input.id
  return value
}

/**
 * The stored values of the fields that were submitted unchanged. A field whose stored type differs from the schema's
 * output is left out, since neither value would be safe to write.
 */
export function untouchedValues(output: unknown, { children }: Input): Submitted | undefined {
  if (!isPlainObject(output)) return undefined
  const kindOf = (value: unknown): string => Object.prototype.toString.call(value)
  const entries = [...(children ?? [])].flatMap(([name, child]) => {
    const fits = Object.hasOwn(output, name) && kindOf(output[name]) === kindOf(child.stored)
    return child.kept === 'untouched' && fits ? [[name, formValue(output[name], child)]] : []
  })
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

function formRows(output: readonly unknown[], input: Input): unknown[] {
  const rows = pairRows(output, input).flatMap((row, index) =>
    row?.kept === 'unsent' && row.saved && savedKey(row.saved) !== undefined
      ? []
      : [formValue(output[index], row)],
  )
  for (const { id, after } of input.removed?.toReversed() ?? []) {
    if (id !== undefined) rows.splice(after, 0, { id, _destroy: true })
  }
  return rows
}

/** The input's value with the stored values in place of the edits. */
export function valueBefore(input: Input): unknown {
  const { children, field, stored, removed = [] } = input
  if (input.kept) return input.value
  if (!children || !(input.saved || input.removed))
    return stored === null && !field.nullable ? undefined : stored
  if (input.saved) {
    const values = [...children].map(([name, child]) => [name, valueBefore(child)] as const)
    return Object.fromEntries(values.filter(([, value]) => value !== undefined))
  }
  const rows = [...children.values()].filter(({ saved, kept }) => saved || kept)
  return [...rows.map(valueBefore), ...removed.map(({ saved }) => saved)]
}

/** The paths of the values that do not have to pass the schema. */
export function excusedPaths(root: Input): (readonly string[])[] {
  const found: string[][] = []
  const path: string[] = []
  function visit({ isExcused, children }: Input): void {
    if (isExcused) return void found.push([...path])
    for (const [key, child] of children ?? []) {
      path.push(key)
      visit(child)
      path.pop()
    }
  }
  visit(root)
  return found
}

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
