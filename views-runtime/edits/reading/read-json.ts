import { unknownField } from '../../fields/field.js'
import { fieldError } from '../../fields/field-error.js'
import { readText } from '../../fields/values/read-text.js'
import type { Input, Reader, Spot } from '../input.js'

const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|[[\]{}]/g

/** Schemas follow a value by recursion. */
const deepest = 100

/** Reads the text of a JSON control. */
export function readJson(text: string, { field, path, stored }: Spot, reader: Reader): Input {
  if (text.trim() === '') return { field, path, stored, value: field.nullable ? null : undefined }
  const { value, problem } = parse(text)
  if (problem) reader.refuse(path, fieldError(problem, reader.locale))
  return { field, path, stored, value }
}

function parse(text: string): { value?: unknown; problem?: string } {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    return { problem: 'not_json' }
  }
  let depth = 0
  for (const [token] of text.matchAll(tokens)) {
    if (token === ']' || token === '}') depth--
    else if ((token === '[' || token === '{') && ++depth > deepest) return { problem: 'invalid' }
    else if (token === '"__proto__"') return { problem: 'invalid' }
    else if (/^[-\d]/.test(token) && 'error' in readText(token, { ...unknownField, type: 'number' }, 'en'))
      return { problem: 'too_many_digits' }
  }
  return { value }
}
