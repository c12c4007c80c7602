import type { ConstraintValue } from '../options.js'

/** What a path param may hold. */
export interface ParamConstraint {
  readonly regexp: RegExp
  /** Tests a whole value. */
  readonly whole: RegExp
  /** Matches at `lastIndex`. */
  readonly sticky: RegExp
  /** Whether it prefers short matches, as `.+?` does. */
  readonly lazy: boolean
  readonly mayHoldSlash: boolean
  readonly mayHoldDot: boolean
}

const ANCHOR = /^(?:\^|\\A)|(?<!\\)(?:\\\\)*(?:\$|\\[zZ])$/
/** The pieces of a RegExp's source that can stand for a slash or a dot: escapes, classes and `.`. */
const ATOMS = /\\[pPu]\{[^}]*\}|\\x\w\w|\\u\w{4}|\\.|\[(?:\\.|[^\]\\])*\]|\./gs

function mayHold(char: string, source: string, flags: string): boolean {
  return (source.match(ATOMS) ?? []).some((atom) => {
    try {
      return new RegExp(`^${atom}$`, flags).test(char)
    } catch {
      // The atom is no valid RegExp on its own, as with a back-reference, so assume that it can match.
      return true
    }
  })
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

export function isAnchored(value: ConstraintValue): boolean {
  return value instanceof RegExp && ANCHOR.test(value.source)
}

export function paramConstraint(value: ConstraintValue): ParamConstraint {
  const regexp =
    value instanceof RegExp ? value : new RegExp([value].flat().map(String).map(escapeRegExp).join('|'))
  const { source } = regexp
  const flags = regexp.flags.replace(/[gmy]/g, '')
  return {
    regexp,
    whole: new RegExp(`^(?:${source})$`, flags),
    sticky: new RegExp(source, `${flags}y`),
    lazy: /[+*}]\?/.test(source.replace(ATOMS, 'x')),
    mayHoldSlash: mayHold('/', source, flags),
    mayHoldDot: mayHold('.', source, flags),
  }
}
