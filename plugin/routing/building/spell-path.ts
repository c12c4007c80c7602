import type { ParamValues } from '../../../views-runtime/paths/route.js'
import type { CompiledRoute } from '../compile-route.js'
import type { Capture } from '../patterns/match-pattern.js'
import { MASK, type ReadPath, readPath } from '../patterns/read-path.js'
import { encodeParam, SPELLINGS, type Spelling } from './encode-param.js'
import { writePath } from './write-path.js'

interface Draft {
  readonly path: string
  readonly read: ReadPath
  readonly captures: Capture | null
}

/** The path in one spelling, provided that the route reads from it the values that were put in. */
function draft(route: CompiledRoute, values: ParamValues, spelling: Spelling): Draft | undefined {
  const unread = new Map<number, string>()
  // A trial run shows which values are written at all: a part may be given up after its first param.
  const marked = writePath(route.pattern.parts, values, ({ index }) => `{${index}}`) ?? ''
  for (const [, index] of marked.matchAll(/\{(\d+)\}/g))
    unread.set(Number(index), values[Number(index)] as string)

  const written = writePath(route.pattern.parts, values, (param, value) =>
    encodeParam(param, value, spelling),
  )
  const path = `/${written ?? ''}`.replace(/\/+/g, '/')
  const read = readPath(path)
  const captures = read && route.match(read)
  if (read === undefined || captures === undefined) return undefined
  for (let capture = captures; capture; capture = capture.next) {
    if (read.decoded.slice(capture.start, capture.end) !== (values[capture.param.index] ?? ''))
      return undefined
    unread.delete(capture.param.index)
  }
  return unread.size === 0 ? { path, read, captures } : undefined
}

/** Whether an earlier route takes the path because a value looks like its text, as the id `new` does. */
function isMistaken({ read, captures }: Draft, rivals: readonly CompiledRoute[]): boolean {
  let forText = read.forText
  for (let capture = captures; capture; capture = capture.next) {
    const { param, start, end } = capture
    if (param.name === 'format') continue
    forText = forText.slice(0, start) + forText.slice(start, end).replace(/[^./]/g, MASK) + forText.slice(end)
  }
  return rivals.some(({ match }) => match(read) !== undefined && match({ ...read, forText }) === undefined)
}

/** The first spelling in which the path leads back to the route with the same values. */
export function findSpelling(
  route: CompiledRoute,
  rivals: readonly CompiledRoute[],
  values: ParamValues,
): { readonly path: string; readonly spelling: Spelling } | undefined {
  for (const spelling of SPELLINGS) {
    const found = draft(route, values, spelling)
    if (found && !isMistaken(found, rivals)) return { path: found.path, spelling }
  }
  return undefined
}
