import type { Field } from '../../../views-runtime/fields/field.js'
import type { FormErrors } from '../../../views-runtime/fields/form-errors.js'
import { childPath } from '../../../views-runtime/fields/form-errors.js'
import { isSubmitted, submittedList, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import {
  keptName,
  OversizedUpload,
  readTicket,
  ticketsOfUploads,
  writeTicket,
} from '../../../views-runtime/records/attachment.js'
import { TemporaryFiles } from '../../input/temporary-files.js'
import type { Row } from '../../stores/store.js'
import { type Definition, nestedAssociations } from '../definition.js'
import { datedId, deleteQuietly, diskOf, putFile, sweep } from '../disk.js'
import { Refusal } from '../refusal.js'

/** An attachment's field, in what was sent for a record or for one of its rows. */
interface UploadField {
  readonly definition: Definition
  readonly holder: Row
  readonly name: string
  readonly path: string
  readonly isList: boolean
}

function uploadFields(
  definition: Definition,
  fields: ReadonlyMap<string, Field>,
  holder: unknown,
  outer: string,
  found: UploadField[] = [],
): UploadField[] {
  if (!isSubmitted(holder)) return found
  for (const name of definition.attachments.keys()) {
    const field = fields.get(name)
    if (field)
      found.push({ definition, holder, name, path: childPath(outer, name), isList: field.type === 'array' })
  }
  for (const { name, kind, target, fields: inner } of nestedAssociations(definition, fields)) {
    const [sent, path] = [submittedValue(holder, name), childPath(outer, name)]
    if (kind !== 'hasMany') uploadFields(target, inner, sent, path, found)
    else
      for (const [index, row] of submittedList(sent).entries())
        uploadFields(target, inner, row, childPath(path, index), found)
  }
  return found
}

const filesIn = ({ holder, name }: UploadField): File[] =>
  submittedList(submittedValue(holder, name)).filter((each) => each instanceof File)

/** No browser fills a file control again. So the uploads of a form that is refused wait on the disk, for its next try. */
export class KeptUploads {
  readonly #fields: readonly UploadField[]
  readonly #copies = new TemporaryFiles()
  readonly #used: (() => Promise<void>)[] = []

  constructor(definition: Definition, input: unknown) {
    this.#fields = uploadFields(definition, definition.fields, input, '')
  }

  /** Puts those that the form names into the input, as if they had been sent again. */
  async restore(): Promise<void> {
    const seen = new Set<string>()
    for (const field of this.#fields) {
      const { definition, holder, name, path, isList } = field
      const tickets = submittedList(submittedValue(holder, keptName(name)))
      const fresh = filesIn(field).filter((file) => !ticketsOfUploads.has(file))
      const restored: File[] = []
      for (const ticket of isList || fresh.length === 0 ? tickets : []) {
        const kept = readTicket(ticket)
        if (!kept || seen.has(kept.id)) throw new Refusal(path, 'not_a_file')
        seen.add(kept.id)
        const disk = await diskOf(definition, name)
        const copy = async (): Promise<File> =>
          this.#copies.add(await disk.getStream(`kept/${kept.id}`), kept.name, kept.type)
        const file = await copy().catch(() => Promise.reject(new Refusal(path, 'not_a_file')))
        ticketsOfUploads.set(file, ticket as string)
        restored.push(file)
        this.#used.push(() => deleteQuietly(disk, `kept/${kept.id}`))
      }
      if (restored.length > 0) holder[name] = isList ? [...restored, ...fresh] : restored.at(-1)
    }
  }

  /** Keeps the new uploads that are not themselves at fault. Of too many, all are kept, for the user to choose from. */
  async keep(errors: FormErrors): Promise<void> {
    for (const field of this.#fields) {
      const { definition, holder, name, path, isList } = field
      for (const [index, file] of submittedList(submittedValue(holder, name)).entries()) {
        const isAtFault =
          file instanceof OversizedUpload || Object.hasOwn(errors, isList ? childPath(path, index) : path)
        if (!(file instanceof File) || isAtFault || ticketsOfUploads.has(file)) continue
        const [disk, id] = [await diskOf(definition, name), datedId()]
        await sweep(disk)
        await putFile(disk, `kept/${id}`, file)
        ticketsOfUploads.set(file, writeTicket(id, file))
      }
    }
  }

  async close(isSaved: boolean): Promise<void> {
    await this.#copies.remove()
    for (const discard of isSaved ? this.#used : []) await discard()
  }
}
