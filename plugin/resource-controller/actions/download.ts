import contentDisposition from 'content-disposition'
import type { FastifyReply } from 'fastify'
import type { Field } from '../../../views-runtime/fields/field.js'
import { type Attachment, attachmentsIn, isPicture } from '../../../views-runtime/records/attachment.js'
import { isOpen, type OpenFields } from '../../../views-runtime/records/open-fields.js'
import { type Definition, nestedAssociations } from '../../models/definition.js'
import { diskOf, openFile } from '../../models/disk.js'
import { RecordNotFound } from '../../models/errors.js'
import { holds } from '../../models/records.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'

/** The files that a record's page may show: its own, and those of the rows that its schema nests. */
function* filesOf(
  definition: Definition,
  fields: ReadonlyMap<string, Field>,
  record: Row,
  open: OpenFields | undefined,
): Generator<[Definition, string, Attachment]> {
  const isShown = (name: string): boolean =>
    fields.has(name) && holds(record, name) && isOpen(open, definition, name)
  for (const name of [...definition.attachments.keys()].filter(isShown))
    for (const attachment of attachmentsIn(record[name])) yield [definition, name, attachment]
  for (const { name, target, fields: inner } of nestedAssociations(definition, fields))
    for (const row of isShown(name) ? [record[name] ?? []].flat() : [])
      yield* filesOf(target, inner, row as Row, open)
}

/** With a fallback in ASCII, any other name is sent in UTF-8, and never in Latin-1. */
export function disposition(type: 'inline' | 'attachment', name: string): string {
  return contentDisposition(name, { type, fallback: name.replace(/[^\w .()-]/g, '_') })
}

/** `If-None-Match` is `*` or a list of tags, which a proxy that compresses has made weak. */
function isCached(header: string | undefined, etag: string): boolean {
  return header?.split(',').some((tag) => ['*', etag, `W/${etag}`].includes(tag.trim())) ?? false
}

/** Only a picture is shown. Anything else is a download without a type, so that no page or script of it runs here. */
export async function download({ definition, request, visit }: Exchange): Promise<FastifyReply> {
  const all = [...filesOf(definition, definition.fields, request.r.resource, visit.openFields)]
  const [owner, field, attachment] = all.find(([, , { id }]) => id === visit.query._file) ?? []
  if (!owner || !field || !attachment) throw new RecordNotFound(definition.name)
  const { id, name, type, size } = attachment
  const { reply } = visit
  // A browser may keep it, but asks each time whether the user still may have it.
  const caching = { etag: `"${id}"`, 'cache-control': 'private, no-cache' }
  if (isCached(request.headers['if-none-match'], caching.etag)) return reply.code(304).headers(caching).send()
  const content = await openFile(await diskOf(owner, field), id)
  if (!content) {
    request.log.error(`The attachment files/${id} of ${owner.name} is missing on its disk.`)
    throw new RecordNotFound(definition.name)
  }
  return reply
    .headers({
      ...caching,
      'content-type': isPicture(attachment) ? type : 'application/octet-stream',
      'content-length': size,
      'content-disposition': disposition(isPicture(attachment) ? 'inline' : 'attachment', name),
      'content-security-policy': "default-src 'none'; sandbox",
      'x-content-type-options': 'nosniff',
    })
    .send(content)
}
