import type { FastifyReply, FastifyRequest } from 'fastify'

function formatOf(request: FastifyRequest): unknown {
  return (request.params as { format?: unknown } | undefined)?.format
}

/** The format or the media types that a request asks for, where HTML is not among them. */
export function otherThanHtml(request: FastifyRequest): string | undefined {
  const format = formatOf(request)
  if (typeof format === 'string') return format === 'html' ? undefined : `the format ${format}`
  const { accept } = request.headers
  return !accept || /text\/html|text\/\*|\*\/\*/i.test(accept) ? undefined : accept
}

/** Whether a request comes from a browser that will show the answer. */
export function isFromBrowser(request: FastifyRequest): boolean {
  return formatOf(request) !== 'json' && /text\/html/i.test(request.headers.accept ?? '')
}

export function addVary(reply: FastifyReply, header: string): void {
  const earlier = reply.getHeader('vary')
  const names = earlier === undefined ? [] : String(earlier).split(/\s*,\s*/)
  if (!names.some((name) => name === '*' || name.toLowerCase() === header.toLowerCase())) {
    reply.header('vary', [...names, header].join(', '))
  }
}
