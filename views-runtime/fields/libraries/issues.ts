import type { StandardSchemaV1 } from '@standard-schema/spec'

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

export function issuePath({ path = [] }: Pick<Issue, 'path'>): string[] {
  return Array.from(path, (segment) => String(typeof segment === 'object' ? segment.key : segment))
}

/** Whether the value has the wrong type, as far as the library tells. */
export function isTypeIssue({ code, kind }: Issue): boolean {
  return code === 'invalid_type' || kind === 'schema'
}
