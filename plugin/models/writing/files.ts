import { randomUUID } from 'node:crypto'
import { type Attachment, attachmentsIn, isAttachment } from '../../../views-runtime/records/attachment.js'
import type { ModelStore } from '../../stores/model-store.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { copyFile, datedId, deleteQuietly, diskOf, putFile, sweep } from '../disk.js'
import type { AttachmentDisk } from '../model-options.js'
import { storedValues } from '../records.js'
import { type Change, mapChanges } from './change.js'

// A file is on its disk before its row refers to it, and goes only after the row has let go of it.

/** The files that one save adds. */
export class NewFiles {
  readonly #added: { readonly disk: AttachmentDisk; readonly id: string; readonly note: string }[] = []

  /** An attachment of another record is copied, so that neither can delete the other's file. */
  async #add(disk: AttachmentDisk, file: File | Attachment): Promise<Attachment> {
    const id = randomUUID()
    const note = `unsaved/${datedId(id)}`
    await sweep(disk)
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
          entries.push(isNew ? await this.#add(await diskOf(definition, field), entry) : entry)
        }
        values[field] = Array.isArray(values[field]) ? entries : entries[0]
      }
      return { ...change, values }
    })
  }

  /** Call it last in the transaction. */
  async keep(store: ModelStore): Promise<void> {
    if (this.#added.length === 0) return
    // Before the commit, so that no crash can leave a note on a file that a record refers to.
    for (const { disk, note } of this.#added) await disk.delete(note)
    store.afterTransaction(async (isCommitted) => {
      if (!isCommitted) await this.discard()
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
