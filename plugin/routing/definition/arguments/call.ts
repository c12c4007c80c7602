import { fileURLToPath } from 'node:url'
import { inspect } from 'node:util'
import { InvalidRouteError } from '../../errors.js'
import { isRedirect } from '../../redirect.js'

/** One call in a routes file, such as `resources('posts')`. */
export interface Call {
  readonly name: string
  readonly args: readonly unknown[]
  /** Read only when the call's place in the source is needed, since formatting a stack is slow. */
  readonly stack?: string
}

export interface SourceLocation {
  readonly file: string
  readonly line: number
  readonly column: number
}

/** Records the call to `callee` that is running now. */
export function recordCall(name: string, args: readonly unknown[], callee: () => void): Call {
  const call = { name, args }
  Error.captureStackTrace(call, callee)
  return call
}

export function sourceOf(call: Call): SourceLocation | undefined {
  const [, place, line, column] = /^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/m.exec(call.stack ?? '') ?? []
  if (place === undefined) return undefined
  const file = place.startsWith('file:') ? fileURLToPath(place) : place
  return { file, line: Number(line), column: Number(column) }
}

/** A value as it would be written in a routes file. */
export function show(value: unknown): string {
  if (typeof value === 'function') return '() => …'
  if (isRedirect(value)) return `redirect(${show(value.target)})`
  return inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true, depth: 1 })
}

export function describeCall(call: Call): string {
  const source = sourceOf(call)
  const place = source ? ` (${source.file}:${source.line})` : ''
  return `${call.name}(${call.args.map(show).join(', ')})${place}`
}

export function refuse(call: Call, problem: string): never {
  throw new InvalidRouteError(describeCall(call), problem)
}
