/** A file on a disk, as its record holds it. */
export interface Attachment {
  readonly id: string
  readonly name: string
  /** The media type that its sender gave, or the one among its field's types that fits it. */
  readonly type: string
  readonly size: number
}

export function isAttachment(value: unknown): value is Attachment {
  const { id, name, type, size } = Object(value)
  return (
    typeof id === 'string' &&
    /^[\w-]+$/.test(id) &&
    typeof name === 'string' &&
    typeof type === 'string' &&
    typeof size === 'number'
  )
}

/** The attachments in a field's value, whether it holds one or a list. */
export function attachmentsIn(value: unknown): Attachment[] {
  return [value].flat().filter(isAttachment)
}

/** Whether a browser shows it as a picture, and runs nothing in it. That leaves out SVG. */
export function isPicture({ type }: Attachment): boolean {
  return /^image\/(?:png|jpeg|gif|webp|avif)$/.test(type)
}

/** A form sends the ids of the attachments to remove under this name. */
export function removalName(field: string): string {
  return `_remove_${field}`
}

/** The name under which a form sends the tickets of uploads that are kept on the disk after a refused save. */
export function keptName(field: string): string {
  return `_kept_${field}`
}

/** The media types that fit an upload's content. Its own `type`, which is what its sender claims, may not be among them. */
export const typesOfUploads = new WeakMap<Blob, readonly string[]>()

/**
 * Stands for a file that was past a limit and has been thrown away, so that its form can state the limit and keep all else.
 * Code that tries to read it gets the error that the request would have got.
 */
export class OversizedUpload extends File {
  readonly limit: number
  /** Whether the limit is that on all the files of a request together. */
  readonly isOfAll: boolean

  constructor({ name, type }: File, size: number, limit: number, isOfAll: boolean, error: Error) {
    super([], name, { type })
    this.limit = limit
    this.isOfAll = isOfAll
    const refuse = (): never => {
      throw error
    }
    Object.defineProperty(this, 'size', { value: size })
    for (const method of ['arrayBuffer', 'bytes', 'slice', 'stream', 'text'])
      Object.defineProperty(this, method, { value: refuse })
  }
}

export const ticketsOfUploads = new WeakMap<Blob, string>()

export function writeTicket(id: string, { type, name }: File): string {
  return String(new URLSearchParams({ id, type, name }))
}

/** Parses the ticket of a kept upload. It comes from the client, so it is trusted no more than an upload. */
export function readTicket(ticket: unknown): Omit<Attachment, 'size'> | undefined {
  const {
    id = '',
    type = '',
    name = '',
  } = Object.fromEntries(new URLSearchParams(typeof ticket === 'string' ? ticket : ''))
  return /^\d+-[\da-f-]{36}$/.test(id) ? { id, type, name } : undefined
}
