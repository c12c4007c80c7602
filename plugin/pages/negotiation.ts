import type { FastifyReply, FastifyRequest } from 'fastify'

const html = ['text/html', 'text/*', '*/*']
const json = ['application/json', 'application/*', '*/*']

/** The format that the URL names, or the route. Without one, `Accept` decides. */
export function formatOf(request: FastifyRequest): string | undefined {
  const format = (request.params as { format?: unknown } | undefined)?.format
  return typeof format === 'string' ? format : undefined
}

/** The quality of the first of some media ranges that `Accept` lists, or 0. */
function quality(accept: string, ranges: readonly string[]): number {
  const listed = accept.toLowerCase().split(',')
  for (const range of ranges) {
    const entry = listed.find((each) => each.split(';', 1)[0]?.trim() === range)
    if (entry !== undefined) return Number(/;\s*q=(\d*\.?\d+)/.exec(entry)?.[1] ?? 1)
  }
  return 0
}

function takesHtml(accept: string | undefined): boolean {
  // Nearly every request is settled before the header is taken apart.
  return !accept || accept.startsWith('text/html,') || accept === '*/*' || quality(accept, html) > 0
}

/** The format or the media types that a request asks for, where HTML is not among them. */
export function otherThanHtml(request: FastifyRequest): string | undefined {
  const format = formatOf(request)
  if (format !== undefined) return format === 'html' ? undefined : `the format ${format}`
  const { accept } = request.headers
  return takesHtml(accept) ? undefined : accept
}

/** Whether a request ranks JSON above HTML by name, or takes JSON and no HTML. */
export function prefersJson(request: FastifyRequest): boolean {
  const format = formatOf(request)
  if (format !== undefined) return format === 'json'
  const { accept = '' } = request.headers
  if (!takesHtml(accept)) return quality(accept, json) > 0
  return /json/i.test(accept) && quality(accept, ['application/json']) > quality(accept, ['text/html'])
}

/** Whether a request comes from a browser that will show the answer. */
export function isFromBrowser(request: FastifyRequest): boolean {
  return quality(request.headers.accept ?? '', ['text/html']) > 0 && !prefersJson(request)
}

export function addVary(reply: FastifyReply, header: string): void {
  const earlier = reply.getHeader('vary')
  if (earlier === undefined) return void reply.header('vary', header)
  const text = String(earlier)
  const names = text.includes(',') ? text.split(/\s*,\s*/) : [text]
  if (!names.some((name) => name === '*' || name.toLowerCase() === header.toLowerCase()))
    reply.header('vary', `${names.join(', ')}, ${header}`)
}
