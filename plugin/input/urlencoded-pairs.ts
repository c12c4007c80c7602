import { MalformedInputError } from './errors.js'
import type { Pair } from './nest.js'

/** One pair at a time, so that a limit stops the work. `URLSearchParams` would turn bad bytes into U+FFFD. */
export function* urlencodedPairs(text: string): Generator<Pair> {
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf('&', start)
    if (end < 0) end = text.length
    if (end === start) continue
    const pair = text.slice(start, end)
    const equals = pair.indexOf('=')
    yield equals < 0 ? [decode(pair), ''] : [decode(pair.slice(0, equals)), decode(pair.slice(equals + 1))]
  }
}

/** A percent sign that starts no escape, as in a hand-typed `50%`, stands for itself. */
const lonePercent = /%(?![\da-f]{2})/gi

function decode(encoded: string): string {
  const text = encoded.includes('+') ? encoded.replace(/\+/g, ' ') : encoded
  if (!text.includes('%')) return text
  try {
    return decodeURIComponent(text.replace(lonePercent, '%25'))
  } catch {
    throw new MalformedInputError(
      'it has percent-escapes that are not UTF-8. Encode names and values as UTF-8',
    )
  }
}
