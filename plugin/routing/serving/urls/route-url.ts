import type { Segment } from '../../patterns/pattern-variants.js'
import type { DeclaredRoute, RouteTable } from '../../route-table.js'

function spell(segment: Segment, isLast: boolean): string {
  const parts = segment.map((part, index) => {
    if (part.kind === 'text') return part.text
    if (!part.glob) return `:${part.name}`
    return isLast && index === segment.length - 1 ? '*' : `*${part.name}`
  })
  return `/${parts.join('')}`
}

/** The one URL by which Fastify's hooks know a route: its path without the optional parts, and without the prefix. */
export function routeUrl({ variants: [shortest = []] }: DeclaredRoute, { prefix }: RouteTable): string {
  const segments = shortest.slice(prefix.path.split('/').length - 1)
  return segments.map((segment, index) => spell(segment, index === segments.length - 1)).join('')
}
