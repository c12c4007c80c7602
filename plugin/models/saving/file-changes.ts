import { randomUUID } from 'node:crypto'
import { type Attachment, attachmentsIn } from '../../../views-runtime/records/attachment.js'
import { keyOf } from '../../../views-runtime/records/key.js'
import type { Row, Store } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { datedId, deleteQuietly, diskOf, putFile, sweep } from '../disk.js'
import type { AttachmentDisk } from '../model-options.js'
import { fetchAssociation } from '../reading/fetch-association.js'
import { allRows } from '../reading/joins.js'
import { whereRecord } from '../reading/where-key.js'
import { storedValues } from '../records.js'
import type { Change, NestedChanges } from './change.js'

const ownedBy = ({ associations }: Definition): Association[] =>
  [...associations.values()].filter(({ kind }) => kind === 'hasMany' || kind === 'hasOne')

function ownsFiles(definition: Definition, seen = new Set<Definition>()): boolean {
  if (seen.has(definition)) return false
  seen.add(definition)
  return definition.attachments.size > 0 || ownedBy(definition).some(({ target }) => ownsFiles(target, seen))
}

/** The files that one save or one delete adds and drops. A file is there before its row, and goes only after it. */
export class FileChanges {
  readonly #added: { readonly disk: AttachmentDisk; readonly id: string; readonly note: string }[] = []
  readonly #dropped: (readonly [AttachmentDisk, string])[] = []
  /** Records that the database may delete, itself or by a cascade. */
  readonly #threatened: (readonly [Definition, Row])[] = []

  async #add(disk: AttachmentDisk, file: File): Promise<Attachment> {
    const id = randomUUID()
    const note = `unsaved/${datedId(id)}`
    await sweep(disk)
    await disk.put(note, '')
    this.#added.push({ disk, id, note })
    await putFile(disk, `files/${id}`, file)
    // PostgreSQL stores no NUL, and JSON no half of a character.
    return { id, name: file.name.replace(/[\p{Cc}\p{Cs}]/gu, ''), type: file.type, size: file.size }
  }

  async #drop(definition: Definition, record: Row, field: string, staying: unknown): Promise<void> {
    const kept = attachmentsIn(staying).map(({ id }) => id)
    for (const { id } of attachmentsIn(storedValues(record)?.[field]))
      if (!kept.includes(id)) this.#dropped.push([await diskOf(definition, field), id])
  }

  /** Notes the files of records that are about to be deleted, and of all that belong to them. */
  async noteDeleted(
    definition: Definition,
    records: readonly Row[],
    seen = new Set<string>(),
  ): Promise<void> {
    if (!ownsFiles(definition)) return
    const fresh = records.filter((record) => seen.size < seen.add(`${definition.name} ${keyOf(record)}`).size)
    for (const record of fresh)
      if ([...definition.attachments.keys()].some((field) => attachmentsIn(record[field]).length > 0))
        this.#threatened.push([definition, record])
    for (const association of fresh.length > 0
      ? ownedBy(definition).filter(({ target }) => ownsFiles(target))
      : []) {
      const rows = await fetchAssociation(definition, association, fresh, { sight: allRows })
      await this.noteDeleted(
        association.target,
        rows.flatMap((each) => (each ?? []) as Row[]),
        seen,
      )
    }
  }

  /** Puts a change's uploads on their disks, and gives it with their descriptions in their places. */
  async store(change: Change): Promise<Change> {
    const { definition, record } = change
    const values = change.values && { ...change.values }
    if (!values) await this.noteDeleted(definition, [record])
    for (const field of definition.attachments.keys()) {
      if (values?.[field] === undefined) continue
      const entries: unknown[] = []
      for (const entry of [values[field]].flat())
        entries.push(entry instanceof File ? await this.#add(await diskOf(definition, field), entry) : entry)
      values[field] = Array.isArray(values[field]) ? entries : entries[0]
      await this.#drop(definition, record, field, entries)
    }
    const nested: NestedChanges[] = []
    for (const { association, changes } of change.nested) {
      const rows: Change[] = []
      for (const row of changes) rows.push(await this.store(row))
      nested.push({ association, changes: rows })
    }
    return { ...change, values, nested }
  }

  /** Call it last in the transaction. */
  async settle(store: Store): Promise<void> {
    for (const [definition, record] of this.#threatened) {
      if ((await definition.store.count(whereRecord(definition, record))) > 0) continue
      for (const field of definition.attachments.keys())
        await this.#drop(definition, record, field, undefined)
    }
    if (this.#added.length + this.#dropped.length === 0) return
    // Before the commit, so that no crash can leave a note on a file that a record refers to.
    for (const { disk, note } of this.#added) await disk.delete(note)
    store.afterTransaction?.(async (isCommitted) => {
      if (!isCommitted) return this.discard()
      for (const [disk, id] of this.#dropped) await deleteQuietly(disk, `files/${id}`)
    })
  }

  /** For a save that has surely failed. */
  async discard(): Promise<void> {
    for (const { disk, id, note } of this.#added.splice(0)) await deleteQuietly(disk, `files/${id}`, note)
  }
}
