import { Readable } from 'node:stream'
import { Busboy, type BusboyInstance } from '@fastify/busboy'
import { InputTooLargeError, MalformedInputError, notUtf8, TooManyFieldsError } from './errors.js'
import type { Limits } from './limits.js'
import type { Pair } from './nest.js'

const sliceSize = 64 * 1024
const replacement = Buffer.from('\uFFFD')

/** The fields and `File`s of a multipart body, in order. `textLimit` bounds all that is not a file. */
export async function multipartPairs(
  body: Buffer,
  contentType: string,
  limits: Limits,
  textLimit: number,
): Promise<Pair[]> {
  const read = (bytes: Buffer): Promise<Pair[]> => readParts(bytes, contentType, limits, textLimit)
  const pairs = await read(body)
  // Busboy turns broken bytes into U+FFFD. They are those that remain once all that were sent as such are gone.
  if (pairs.some(hasReplacement) && (await read(withoutReplacements(body))).some(hasReplacement))
    throw notUtf8()
  return pairs
}

function hasReplacement([name, value]: Pair): boolean {
  return name.includes('\uFFFD') || (value instanceof File ? value.name : String(value)).includes('\uFFFD')
}

/** Turns each U+FFFD into U+FFFC, which differs in its last byte. */
function withoutReplacements(body: Buffer): Buffer {
  const copy = Buffer.from(body)
  for (let at = copy.indexOf(replacement); at >= 0; at = copy.indexOf(replacement, at + 3))
    copy[at + 2] = 0xbc
  return copy
}

/** Browsers escape these three characters in the name of a field or a file, and no others. */
function unescapeName(name: string): string {
  return name.replace(/%(?:22|0D|0A)/g, decodeURIComponent)
}

function readParts(body: Buffer, contentType: string, limits: Limits, textLimit: number): Promise<Pair[]> {
  return new Promise((resolve, reject) => {
    const pairs: [string, unknown][] = []
    const source = Readable.from(slices(body))
    const fail = (error: Error): void => {
      source.destroy()
      reject(error)
    }
    const malformed = (): void =>
      fail(new MalformedInputError('its multipart body is cut off or malformed. Send it again'))
    let textSize = 0

    const parser = createParser(contentType, limits, textLimit)
    parser.on('field', (name = '', value, _nameTruncated, truncated) => {
      textSize += Buffer.byteLength(name) + Buffer.byteLength(value)
      if (truncated || textSize > textLimit) {
        fail(new InputTooLargeError("The form's text", textLimit, "Fastify's option bodyLimit"))
      }
      pairs.push([unescapeName(name), value])
    })
    parser.on('file', (name = '', stream, filename = '', _encoding, type) => {
      const pair: [string, unknown] = [unescapeName(name), '']
      const chunks: Buffer<ArrayBuffer>[] = []
      pairs.push(pair)
      stream.on('data', (chunk) => chunks.push(chunk))
      stream.on('error', malformed)
      stream.on('limit', () =>
        fail(new InputTooLargeError('A file', limits.fileSize, 'the option limits.fileSize')),
      )
      stream.on('end', () => {
        // A file control that is left empty sends a part without name or content.
        if (filename !== '' || chunks.length > 0) pair[1] = new File(chunks, unescapeName(filename), { type })
      })
    })
    parser.on('partsLimit', () => fail(new TooManyFieldsError(limits.fields)))
    parser.on('error', malformed)
    parser.on('finish', () => resolve(pairs))
    source.pipe(parser)
  })
}

function createParser(contentType: string, { fields, fileSize }: Limits, fieldSize: number): BusboyInstance {
  try {
    return new Busboy({
      headers: { 'content-type': contentType },
      limits: { parts: fields, fileSize, fieldSize },
    })
  } catch {
    throw new MalformedInputError(
      'its Content-Type names no multipart boundary. Let the client set that header',
    )
  }
}

/** In slices, so that a limit stops the parser early. */
function* slices(body: Buffer): Generator<Buffer> {
  for (let start = 0; start < body.length; start += sliceSize) yield body.subarray(start, start + sliceSize)
}
