import { type Param, type Part, type Text, textPart } from './parse-path-pattern.js'

/** What lies between two slashes. */
export type Segment = readonly (Text | Param)[]

/** A pattern with each optional part either taken or left out. The root is one empty segment. */
export type Variant = readonly Segment[]

function expand(parts: readonly Part[]): (Text | Param)[][] {
  let lists: (Text | Param)[][] = [[]]
  for (const part of parts) {
    if (part.kind === 'optional') {
      const tails = [[], ...expand(part.parts)]
      lists = lists.flatMap((list) => tails.map((tail) => [...list, ...tail]))
    } else {
      for (const list of lists) list.push(part)
    }
  }
  return lists
}

function segmentsOf(parts: readonly (Text | Param)[]): Variant {
  let segment: (Text | Param)[] = []
  const segments = [segment]
  for (const part of parts) {
    if (part.kind === 'param') {
      segment.push(part)
      continue
    }
    for (const [index, text] of part.text.split('/').entries()) {
      if (index > 0) {
        segment = []
        segments.push(segment)
      }
      const before = segment.at(-1)
      if (before?.kind === 'text') segment[segment.length - 1] = textPart(before.text + text)
      else if (text !== '') segment.push(textPart(text))
    }
  }
  return segments.length === 1 ? segments : segments.slice(1)
}

/** The variants of a pattern, the one without any optional part first. */
export function variantsOf(parts: readonly Part[]): Variant[] {
  // `(/:a)(-:b)` without its first part would not start with a slash, as every request does.
  const isPath = ([first]: (Text | Param)[]): boolean =>
    !first || (first.kind === 'text' && first.text[0] === '/')
  return expand(parts).filter(isPath).map(segmentsOf)
}

export function isWide(segment: Segment): boolean {
  return segment.some((part) => part.kind === 'param' && part.wide)
}
