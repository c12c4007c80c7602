import type { QueryResult } from 'kysely'

/** What a connection's process is asked. `stream` begins a select, `next` goes on with it, and `end` drops its rest. */
export type Command =
  | { readonly kind: 'open'; readonly file: string; readonly setup: string }
  | { readonly kind: 'run'; readonly sql: string; readonly parameters: readonly unknown[] }
  | {
      readonly kind: 'stream'
      readonly id: string
      readonly sql: string
      readonly parameters: readonly unknown[]
    }
  | { readonly kind: 'next'; readonly id: string; readonly size: number }
  | { readonly kind: 'end'; readonly id: string }

export interface Failure {
  readonly message: string
  readonly code: unknown
  /** Whether SQLite has rolled the open transaction back by itself. */
  readonly hasAborted: boolean
}

export type Answer = { readonly result: QueryResult<unknown> } | { readonly failure: Failure }
