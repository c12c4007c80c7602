import { randomUUID } from 'node:crypto'
import { createReadStream, openAsBlob } from 'node:fs'
import { type FileHandle, open, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { typesOfUploads } from '../../views-runtime/records/attachment.js'
import { headSize, typesOfUpload } from './file-types.js'

/** How many bytes of one request's uploads are held in memory. The rest go to temporary files. */
const inMemory = 1024 * 1024

const paths = new WeakMap<Blob, string>()

/** Node's own stream of a file's Blob reads ahead without a limit. */
export function streamOf(file: Blob): Readable {
  const path = paths.get(file)
  return path === undefined ? Readable.fromWeb(file.stream() as never) : createReadStream(path)
}

/** Files that last until `remove` is called. */
export class TemporaryFiles {
  readonly #paths: string[] = []
  #held = 0
  #isRemoved = false

  async add(content: AsyncIterable<Uint8Array>, name: string, type: string): Promise<File> {
    const path = join(tmpdir(), `magic-resource-upload-${randomUUID()}`)
    const chunks: Uint8Array[] = []
    let head = Buffer.alloc(0)
    let file: FileHandle | undefined
    try {
      for await (const chunk of content) {
        chunks.push(chunk)
        if (head.length < headSize) head = Buffer.concat([head, chunk.subarray(0, headSize - head.length)])
        this.#held += chunk.length
        if (this.#held <= inMemory) continue
        file ??= await open(path, 'wx', 0o600)
        await file.appendFile(
          chunks.length === 1 ? (chunks.pop() as Uint8Array) : Buffer.concat(chunks.splice(0)),
        )
      }
    } finally {
      await file?.close()
      if (file) this.#paths.push(path)
      if (this.#isRemoved) await this.remove()
    }
    const whole = new File(file ? [await openAsBlob(path)] : (chunks as never), name, { type })
    if (file) paths.set(whole, path)
    typesOfUploads.set(whole, await typesOfUpload(head, name, whole.type))
    return whole
  }

  async discard(file: File): Promise<void> {
    const path = paths.get(file)
    if (path !== undefined) await rm(path, { force: true })
  }

  async remove(): Promise<void> {
    this.#isRemoved = true
    await Promise.allSettled(this.#paths.splice(0).map((path) => rm(path, { force: true })))
  }
}
