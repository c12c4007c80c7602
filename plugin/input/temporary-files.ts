import { randomUUID } from 'node:crypto'
import { createReadStream, openAsBlob } from 'node:fs'
import { readdir, rm, stat, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { typesOfUploads } from '../../views-runtime/records/attachment.js'
import { TemporaryFileError } from './errors.js'
import { headSize, typesOfUpload } from './file-types.js'

/** How many bytes of one request's uploads are held in memory. The rest go to temporary files. */
const inMemory = 1024 * 1024

const prefix = 'magic-resource-upload-'
const hour = 3_600_000

/** Deletes the files that a killed process has left. Newer ones may belong to a request of another process. */
async function sweepTemporaryFiles(): Promise<void> {
  const names = await readdir(tmpdir()).catch(() => [])
  for (const name of names.filter((each) => each.startsWith(prefix))) {
    const path = join(tmpdir(), name)
    // The file may be another user's, or gone by now.
    await stat(path)
      .then(({ mtimeMs }) => (Date.now() - mtimeMs > hour ? rm(path) : undefined))
      .catch(() => {})
  }
}

/** Sweeps now and every hour, until the returned function is called. */
export function keepSweeping(): () => Promise<void> {
  void sweepTemporaryFiles()
  const timer = setInterval(sweepTemporaryFiles, hour).unref()
  return async () => clearInterval(timer)
}

function cannotWrite(cause: Error): never {
  throw new TemporaryFileError(cause.message, { cause })
}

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
  #writing: Promise<unknown> = Promise.resolve()

  /** One write at a time, so that a request with many files holds one descriptor. */
  #write(path: string, bytes: Buffer, flag: string): Promise<unknown> {
    this.#writing = this.#writing.then(() => writeFile(path, bytes, { flag, mode: 0o600 }).catch(cannotWrite))
    return this.#writing
  }

  async add(content: AsyncIterable<Uint8Array>, name: string, type: string): Promise<File> {
    const path = join(tmpdir(), prefix + randomUUID())
    const chunks: Uint8Array[] = []
    let head = Buffer.alloc(0)
    let isOnDisk = false
    try {
      for await (const chunk of content) {
        chunks.push(chunk)
        if (head.length < headSize) head = Buffer.concat([head, chunk.subarray(0, headSize - head.length)])
        this.#held += chunk.length
        if (this.#held <= inMemory) continue
        const flag = isOnDisk ? 'a' : 'wx'
        isOnDisk = true
        await this.#write(path, Buffer.concat(chunks.splice(0)), flag)
      }
    } finally {
      if (isOnDisk) this.#paths.push(path)
      if (this.#isRemoved) await this.remove()
    }
    const whole = new File(isOnDisk ? [await openAsBlob(path)] : (chunks as never), name, { type })
    if (isOnDisk) paths.set(whole, path)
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
