import { isBare } from './percent-encoding.js'

/**
 * A URL's path in three spellings of equal length. A character that was encoded without need is data: `%2E` starts
 * no format, and `%6Eew` is an id rather than the word `new`.
 */
export interface ReadPath {
  readonly decoded: string
  /** What a pattern's text is compared with: every needlessly encoded character is masked. */
  readonly forText: string
  /** What constraints see: only encoded dots and slashes are masked. */
  readonly forConstraints: string
}

export const MASK = '\uffff'

function maskIfBare(encoded: string): string {
  return isBare(decodeURIComponent(encoded)) ? MASK : encoded
}

export function squeezeSlashes(path: string): string {
  return path.replace(/\/+/g, '/')
}

/** Drops a final slash. Undefined where the encoding is broken. */
export function readPath(encoded: string): ReadPath | undefined {
  const path = encoded.length > 1 && encoded.endsWith('/') ? encoded.slice(0, -1) : encoded
  if (!path.includes('%')) return { decoded: path, forText: path, forConstraints: path }
  try {
    return {
      decoded: decodeURIComponent(path),
      forText: decodeURIComponent(path.replace(/%[2-7][\da-f]/gi, maskIfBare)),
      forConstraints: decodeURIComponent(path.replace(/%2[ef]/gi, MASK)),
    }
  } catch {
    return undefined
  }
}
