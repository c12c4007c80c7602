/** The characters that a path holds as they are. `;` is not among them, as a server may take it for `?`. */
const BARE = String.raw`\w\-.~!$&'()*+,=:@/`
const IS_BARE = new RegExp(`^[${BARE}]*$`)
const NOT_BARE = new RegExp(`[^${BARE}]+`, 'g')

export function isBare(text: string): boolean {
  return IS_BARE.test(text)
}

/** Whether the text has no lone surrogate, for which there is no encoding. */
export function isWellFormed(text: string): boolean {
  return !/\p{Surrogate}/u.test(text)
}

/** Encodes one character, also one that needs no encoding. */
export function encodeChar(char: string): string {
  return Buffer.from(char).toString('hex').toUpperCase().replace(/../g, '%$&')
}

export function encodeText(text: string): string {
  return isBare(text) ? text : text.replace(NOT_BARE, encodeURIComponent)
}

/** Encodes text so that it starts neither a new segment nor a format. */
export function encodeSegment(text: string): string {
  return /^[\w-]*$/.test(text) ? text : encodeText(text).replaceAll('.', '%2E').replaceAll('/', '%2F')
}

const NOT_IN_URL = /[^\w\-.~!$&'()*+,;=:@/?#[\]%]|%(?![\da-fA-F]{2})/gu

/** Encodes what a URL cannot hold as it is. A `%` that starts an escape stays, so that nothing is encoded twice. */
export function encodeUrl(url: string): string {
  return isBare(url) ? url : url.replace(NOT_IN_URL, encodeChar)
}
