import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import type { Readable } from 'node:stream'
import type { Attachment } from '../../views-runtime/records/attachment.js'
import { streamOf } from '../input/temporary-files.js'
import type { Definition } from './definition.js'
import { InvalidModel } from './errors.js'
import type { AttachmentDisk } from './model-options.js'

// A disk has three folders:
//
//   files/<id>                    what records refer to
//   unsaved/<time>-<id>.<owner>   an empty note that the record of that file may never have been saved
//   kept/<time>-<uuid>            an upload whose form was refused, and may be sent again

const hour = 3_600_000
const maxAge = 24 * hour

let localDisk: Promise<AttachmentDisk> | undefined

async function openLocalDisk(model: string): Promise<AttachmentDisk> {
  const missing = (): never => {
    throw new InvalidModel(model, 'its attachments need a package. Run "npm install flydrive@1".')
  }
  // In variables, so that a bundler does not look for a package that most apps lack.
  const [core, driver] = ['flydrive', 'flydrive/drivers/fs']
  const [{ Disk }, { FSDriver }] = await Promise.all([import(core), import(driver)]).catch(missing)
  const isTest = process.env.NODE_ENV === 'test' || process.env.NODE_TEST_CONTEXT !== undefined
  const location =
    process.env.ATTACHMENTS_PATH ||
    (isTest ? join(tmpdir(), 'magic-resource-test-attachments') : 'storage/attachments')
  return new Disk(new FSDriver({ location: resolve(location), visibility: 'private' }))
}

export async function diskOf({ attachments, name }: Definition, field: string): Promise<AttachmentDisk> {
  const own = attachments.get(field)
  if (own) return own
  localDisk ??= openLocalDisk(name)
  return localDisk
}

function readFile(disk: AttachmentDisk, id: string): Promise<Readable> {
  return disk.getStream(`files/${id}`)
}

/** As the file system, S3 and Google Cloud Storage say it. `flydrive` passes their errors on as causes. */
function isMissingFile(error: unknown): boolean {
  const { code, name, cause } = Object(error)
  return (
    code === 'ENOENT' || code === 404 || name === 'NoSuchKey' || (cause !== undefined && isMissingFile(cause))
  )
}

/** Undefined where the disk lacks the file. A stream reports that only at its first read, so this waits for it. */
export async function openFile(disk: AttachmentDisk, id: string): Promise<Readable | undefined> {
  try {
    const content = await readFile(disk, id)
    await once(content, 'readable')
    return content
  } catch (error) {
    if (isMissingFile(error)) return undefined
    throw error
  }
}

/** A record's change stands whether this works or not, so a failure is only reported. */
export async function deleteQuietly(disk: AttachmentDisk, ...keys: string[]): Promise<void> {
  for (const key of keys) {
    try {
      await disk.delete(key)
    } catch (error) {
      return process.emitWarning(`The attachment ${key} could not be deleted: ${(error as Error).message}`)
    }
  }
}

/** A bucket that is public by mistake must not serve a file as a page, so the disk is not told its type. */
function putBytes(disk: AttachmentDisk, key: string, bytes: Readable, contentLength: number): Promise<void> {
  return disk.putStream(key, bytes, { contentType: 'application/octet-stream', contentLength })
}

export function putFile(disk: AttachmentDisk, key: string, file: Blob): Promise<void> {
  return putBytes(disk, key, streamOf(file), file.size)
}

export async function copyFile(disk: AttachmentDisk, source: Attachment, id: string): Promise<void> {
  return putBytes(disk, `files/${id}`, await readFile(disk, source.id), source.size)
}

export function datedId(id: string = randomUUID()): string {
  return `${Date.now()}-${id}`
}

/** The column that a note's file was meant for. */
export interface FileOwner {
  readonly name: string
  /** The ids of the files that its rows refer to. */
  usedIds(): Promise<ReadonlySet<string>>
}

const swept = new WeakMap<AttachmentDisk, Map<string | undefined, number>>()

/** Deletes what a crash or an abandoned form has left, once it is a day old. It looks at most once an hour for each owner. */
export async function sweep(disk: AttachmentDisk, owner?: FileOwner): Promise<void> {
  const times = swept.get(disk) ?? new Map()
  if (Date.now() - (times.get(owner?.name) ?? 0) < hour) return
  swept.set(disk, times.set(owner?.name, Date.now()))
  let used: ReadonlySet<string> | undefined
  for (const folder of ['unsaved', 'kept']) {
    const { objects } = await disk.listAll(folder).catch(() => ({ objects: [] }))
    for (const { key = '' } of objects as Iterable<{ key?: string }>) {
      const [, time, id = '', name] = /^\w+\/(\d+)-([\w-]+)(?:\.(\w+))?$/.exec(key) ?? []
      if (!(Date.now() - Number(time) > maxAge) || (name && name !== owner?.name)) continue
      // A crash may also have come just after the commit.
      if (name) used ??= await owner?.usedIds()
      await deleteQuietly(disk, ...(folder === 'unsaved' && !used?.has(id) ? [`files/${id}`] : []), key)
    }
  }
}
