import { createHash, randomUUID } from 'node:crypto'
import { type Attachment, attachmentsIn, isAttachment } from '../../../views-runtime/records/attachment.js'
import type { ModelStore } from '../../stores/model-store.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { copyFile, datedId, deleteQuietly, diskOf, type FileOwner, putFile, sweep } from '../disk.js'
import type { AttachmentDisk } from '../model-options.js'
import { read } from '../reading/read.js'
import { storedValues } from '../records.js'
import { system } from '../viewer.js'
import { type Change, mapChanges } from './change.js'

// A file is on its disk before its row refers to it, and goes only after the row has let go of it.

function ownerOf(definition: Definition, field: string): FileOwner {
  const { name, store } = definition
  return {
    name: createHash('sha256').update(`${name} ${store.tableName} ${field}`).digest('hex').slice(0, 16),
    async usedIds() {
      const ids = new Set<string>()
      await read(system, definition)
        .trashed('with')
        .scan({ only: [field] }, async (rows) => {
          for (const row of rows) for (const { id } of attachmentsIn(row[field])) ids.add(id)
        })
      return ids
    },
  }
}

/** The files that one save adds. */
export class NewFiles {
  readonly #added: { readonly disk: AttachmentDisk; readonly id: string; readonly note: string }[] = []

  /** An attachment of another record is copied, so that neither can delete the other's file. */
  async #add(definition: Definition, field: string, file: File | Attachment): Promise<Attachment> {
    const disk = await diskOf(definition, field)
    const owner = ownerOf(definition, field)
    const id = randomUUID()
    const note = `unsaved/${datedId(id)}.${owner.name}`
    await sweep(disk, owner)
    await disk.put(note, '')
    this.#added.push({ disk, id, note })
    await (file instanceof File ? putFile(disk, `files/${id}`, file) : copyFile(disk, file, id))
    // PostgreSQL stores no NUL, and JSON no half of a character.
    return { id, name: file.name.replace(/[\p{Cc}\p{Cs}]/gu, ''), type: file.type, size: file.size }
  }

  /** Puts a change's uploads on their disks, and gives it with their descriptions in their places. */
  store(root: Change): Promise<Change> {
    return mapChanges(root, async (change) => {
      const { definition, record } = change
      const values = change.values && { ...change.values }
      for (const field of definition.attachments.keys()) {
        if (values?.[field] === undefined) continue
        const held = attachmentsIn(storedValues(record)?.[field]).map(({ id }) => id)
        const entries: unknown[] = []
        for (const entry of [values[field]].flat()) {
          const isNew = entry instanceof File || (isAttachment(entry) && !held.includes(entry.id))
          entries.push(isNew ? await this.#add(definition, field, entry) : entry)
        }
        values[field] = Array.isArray(values[field]) ? entries : entries[0]
      }
      return { ...change, values }
    })
  }

  /** Call it last in the transaction. */
  keep(store: ModelStore): void {
    if (this.#added.length === 0) return
    store.afterTransaction(async (isCommitted) => {
      if (!isCommitted) return this.discard()
      for (const { disk, note } of this.#added) await deleteQuietly(disk, note)
    })
  }

  /** For a save that has surely failed. */
  async discard(): Promise<void> {
    for (const { disk, id, note } of this.#added.splice(0)) await deleteQuietly(disk, `files/${id}`, note)
  }
}

/** Deletes the files that a row had and has no more, once the running transaction has committed. */
export async function deleteDroppedFiles(
  definition: Definition,
  before: Row | undefined,
  after: Row | undefined,
): Promise<void> {
  for (const field of definition.attachments.keys()) {
    const kept = attachmentsIn(after?.[field]).map(({ id }) => id)
    const dropped = attachmentsIn(before?.[field]).filter(({ id }) => !kept.includes(id))
    if (dropped.length === 0) continue
    const disk = await diskOf(definition, field)
    definition.store.afterTransaction(async (isCommitted) => {
      for (const { id } of isCommitted ? dropped : []) await deleteQuietly(disk, `files/${id}`)
    })
  }
}
