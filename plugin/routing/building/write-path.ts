import type { ParamValues } from '../../../views-runtime/core/route.js'
import type { Param, Part } from '../patterns/parse-path-pattern.js'

/**
 * Puts values into a pattern's parts. An optional part that lacks a value is left out.
 * Undefined where a required value is missing.
 */
export function writePath(
  parts: readonly Part[],
  values: ParamValues,
  encode: (value: string, param: Param) => string,
): string | undefined {
  let path = ''
  for (const part of parts) {
    if (part.kind === 'text') {
      path += part.encoded
    } else if (part.kind === 'optional') {
      path += writePath(part.parts, values, encode) ?? ''
    } else {
      const value = values[part.index]
      if (value === undefined) return undefined
      path += encode(value, part)
    }
  }
  return path
}
