import { WriteRefused } from './errors.js'

/**
 * The constraint that a write broke. `invalid` stands for a check, and for a value that its column cannot hold.
 * `policy` means that a policy or a trigger of the database refused or skipped the write.
 */
export type RefusalReason = 'unique' | 'foreign_key' | 'not_null' | 'invalid' | 'policy'

interface RefusedWrite extends Error {
  readonly reason: RefusalReason
  /** The columns at fault. Empty where the database does not tell. */
  readonly fields: readonly string[]
  /** What the app's own rule in the database, such as a trigger, has to tell the user. */
  readonly explanation?: string
}

/** The error that a store throws for a broken constraint. A model turns it into a message on the form. */
export function refusedWrite(
  reason: RefusalReason,
  fields: readonly string[],
  cause?: unknown,
  explanation?: string,
): RefusedWrite {
  const error = new WriteRefused(reason, fields.join(', ') || 'a row', { cause })
  return Object.assign(error, { reason, fields, explanation })
}

export function isRefusedWrite(error: unknown): error is RefusedWrite {
  return error instanceof WriteRefused
}
