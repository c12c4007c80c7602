import { isUtf8 } from 'node:buffer'
import { InvalidLocaleFileError } from '../loading/errors.js'

/** A file's text with `\n` for line ends, from UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes)
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n')
  const fault = encoding === 'utf-8' && isUtf8(bytes) ? text.indexOf('\0') : text.search(/[\0\uFFFD]/)
  if (fault === -1) return text
  const line = text.slice(0, fault).split('\n').length
  throw new InvalidLocaleFileError(file, line, 'Its encoding is neither UTF-8 nor UTF-16. Save it as UTF-8.')
}

// A YAML file begins with a mark or an ASCII character, and half of that is zero in UTF-16.
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return 'utf-8'
}
