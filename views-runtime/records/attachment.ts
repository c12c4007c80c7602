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
