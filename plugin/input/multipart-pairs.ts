import { once } from 'node:events'
import type { Readable } from 'node:stream'
import { Busboy, type BusboyInstance } from '@fastify/busboy'
import { OversizedUpload } from '../../views-runtime/records/attachment.js'
import {
  InputTooLargeError,
  MalformedInputError,
  notUtf8,
  TooManyFieldsError,
  TooManyFilesError,
} from './errors.js'
import type { InputLimits } from './limits.js'
import type { Pair } from './nest.js'
import type { TemporaryFiles } from './temporary-files.js'

interface Reading {
  readonly contentType: string
  readonly limits: InputLimits
  /** The most bytes in all fields that are not files. */
  readonly textLimit: number
  readonly files: TemporaryFiles
  /** Whether a file past a limit becomes an `OversizedUpload`. Otherwise it ends the request. */
  readonly keepsRest: boolean
}

/** A hidden field of this name carries a file that a page has got back from the server, and so has a file's limits. */
export const carriedName = '_carried'

const replacement = Buffer.from('\uFFFD')

/**
 * Detects invalid UTF-8. Busboy replaces it with U+FFFD, so a decoded string then has more of those than the raw bytes
 * had.
 */
class ReplacementCount {
  count = 0
  #tail: Buffer = Buffer.alloc(0)

  add(chunk: Buffer): void {
    const seam = Buffer.concat([this.#tail, chunk.subarray(0, 2)])
    if (seam.includes(replacement)) this.count++
    for (let at = chunk.indexOf(replacement); at >= 0; at = chunk.indexOf(replacement, at + 3)) this.count++
    this.#tail = Buffer.from((chunk.length > 2 ? chunk : seam).subarray(-2))
  }
}

/** Browsers escape these three characters in the name of a field or a file, and no others. */
function unescapeName(name: string): string {
  return name.replace(/%(?:22|0D|0A)/g, decodeURIComponent)
}

const malformed = (): Error =>
  new MalformedInputError('its multipart body is cut off or malformed. Send it again')

function tooLarge(isOneFile: boolean, { fileSize, uploadSize }: InputLimits): Error {
  return isOneFile
    ? new InputTooLargeError('A file', fileSize, 'the option limits.fileSize')
    : new InputTooLargeError('The upload', uploadSize, 'the option limits.uploadSize')
}

/** The fields and `File`s of a multipart body, in order. */
export async function multipartPairs(
  body: AsyncIterable<Buffer>,
  { contentType, limits, textLimit, files, keepsRest }: Reading,
): Promise<Pair[]> {
  const pairs: [string, unknown][] = []
  const uploads = new Map<Readable, Promise<unknown>>()
  const sent = new ReplacementCount()
  const stop = new AbortController()
  const fail = (error: unknown): void => stop.abort(error)
  const noteText = (text: string): string => {
    sent.count -= text.split('\uFFFD').length - 1
    return text
  }
  async function* bytesOf(stream: Readable): AsyncGenerator<Buffer> {
    const inFile = new ReplacementCount()
    // A stream that is destroyed reports an error of its own, which would hide why its file could not be stored.
    for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
      inFile.add(chunk)
      yield chunk
    }
    sent.count -= inFile.count
  }
  let textSize = 0
  let filesSize = 0
  // Without `keepsRest`, the body as a whole has been limited.
  const totalLimit = keepsRest ? limits.uploadSize : Number.POSITIVE_INFINITY

  /** Of a file past a limit, the rest is read and thrown away. */
  async function receive(stream: Readable, name: string, type: string): Promise<File> {
    let size = 0
    let isCut = false
    async function* withinLimits(): AsyncGenerator<Buffer> {
      for await (const chunk of bytesOf(stream)) {
        size += chunk.length
        isCut ||= size > limits.fileSize || filesSize + chunk.length > totalLimit
        if (isCut && !keepsRest) throw tooLarge(true, limits)
        if (isCut) continue
        filesSize += chunk.length
        yield chunk
      }
    }
    const file = await files.add(withinLimits(), name, type)
    if (!isCut) return file
    // What was stored of it makes room for the files that follow.
    filesSize -= file.size
    await files.discard(file)
    const isAlone = size > limits.fileSize
    const limit = isAlone ? limits.fileSize : limits.uploadSize
    return new OversizedUpload(file, size, limit, !isAlone, tooLarge(isAlone, limits))
  }

  const parser = createParser(contentType, limits, textLimit)
  parser.on('field', (name = '', value, _nameTruncated, truncated) => {
    textSize += Buffer.byteLength(name) + Buffer.byteLength(value)
    if (truncated || textSize > textLimit)
      fail(new InputTooLargeError("The form's text", textLimit, "Fastify's option bodyLimit"))
    pairs.push([unescapeName(noteText(name)), noteText(value)])
  })
  parser.on('file', (name = '', stream, filename = '', _encoding, type) => {
    const pair: [string, unknown] = [unescapeName(noteText(name)), '']
    pairs.push(pair)
    stream.on('error', () => fail(malformed()))
    const upload = receive(stream, unescapeName(noteText(filename)), type).then((file) => {
      // A file control that is left empty sends a part without name or content.
      if (filename !== '' || file.size > 0) pair[1] = file
    }, fail)
    uploads.set(stream, upload)
  })
  parser.on('partsLimit', () => fail(new TooManyFieldsError(limits.fields)))
  parser.on('filesLimit', () => fail(new TooManyFilesError(limits.files)))
  parser.on('error', () => fail(malformed()))
  const until = (event: string): Promise<unknown> =>
    once(parser, event, { signal: stop.signal }).catch(() => {})
  const finished = until('finish')

  try {
    // After an error the rest of the body is read and discarded, because a browser that cannot finish sending shows no
    // response.
    for await (const chunk of body) {
      if (stop.signal.aborted || parser.writableEnded) continue
      sent.add(chunk)
      if (!parser.write(chunk)) await Promise.race([until('drain'), finished])
    }
    if (!stop.signal.aborted) parser.end()
    await finished
    stop.signal.throwIfAborted()
    await Promise.all(uploads.values())
  } finally {
    for (const stream of uploads.keys()) stream.destroy()
    await Promise.all(uploads.values())
  }
  stop.signal.throwIfAborted()
  if (sent.count < 0) throw notUtf8()
  return pairs
}

function createParser(
  contentType: string,
  { fields, files }: InputLimits,
  fieldSize: number,
): BusboyInstance {
  try {
    return new Busboy({
      headers: { 'content-type': contentType },
      limits: { parts: fields, files, fieldSize },
      isPartAFile: (name, type, fileName) =>
        fileName !== undefined || type === 'application/octet-stream' || name === carriedName,
    })
  } catch {
    throw new MalformedInputError(
      'its Content-Type names no multipart boundary. Let the client set that header',
    )
  }
}
