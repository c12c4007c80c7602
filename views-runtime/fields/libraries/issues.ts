import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Input } from '../../edits/input.js'
import { pathBelow } from '../error-path.js'

/** The standard's issue, with what Zod and Valibot add to it. */
export interface Issue extends StandardSchemaV1.Issue {
  readonly code?: string
  readonly kind?: string
  readonly type?: string
  readonly format?: string
  readonly inclusive?: boolean
  readonly minimum?: unknown
  readonly maximum?: unknown
  readonly divisor?: unknown
  readonly values?: unknown
  readonly requirement?: unknown
  readonly lang?: string
}

/** Where an issue belongs. There is no `input` for a value that was not sent. */
export interface Place {
  readonly path: string
  readonly input?: Input
  /** The object or list that holds the input, and its key there. */
  readonly holder?: Input
  readonly key?: string
}

export function issuePath({ path = [] }: Pick<Issue, 'path'>): string[] {
  return Array.from(path, (segment) => String(typeof segment === 'object' ? segment.key : segment))
}

export function placeOf(issue: Issue, root: Input): Place {
  let place: Place = { path: '', input: root }
  for (const key of issuePath(issue)) {
    const input = place.input?.children?.get(key)
    place = { path: input?.path ?? pathBelow(place.path, key), input, holder: place.input, key }
  }
  return place
}

/** Whether the value has the wrong type, as far as the library tells. */
export function isTypeIssue({ code, kind }: Issue): boolean {
  return code === 'invalid_type' || kind === 'schema'
}
