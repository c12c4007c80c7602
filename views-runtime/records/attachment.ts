/** A file on a disk, as its record holds it. */
export interface Attachment {
  readonly id: string
  readonly name: string
  /** The media type that its sender gave. */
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

/** Those in a field, of one or of many. */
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

/** And under this one the tickets of uploads that wait on the disk, since an earlier save was refused. */
export function keptName(field: string): string {
  return `_kept_${field}`
}

export const ticketsOfUploads = new WeakMap<Blob, string>()

export function writeTicket(id: string, { type, name }: File): string {
  return String(new URLSearchParams({ id, type, name }))
}

/** Nothing in it is to be trusted but as an upload would be. */
export function readTicket(ticket: unknown): Omit<Attachment, 'size'> | undefined {
  const {
    id = '',
    type = '',
    name = '',
  } = Object.fromEntries(new URLSearchParams(typeof ticket === 'string' ? ticket : ''))
  return /^\d+-[\da-f-]{36}$/.test(id) ? { id, type, name } : undefined
}
