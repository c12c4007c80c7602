import type { Target } from './paths/target.js'
import type { Scope } from './scope.js'
import { isPersisted } from './subject.js'

/** What the user of one request may do. The `authorize` option gives it. */
export interface Ability {
  /**
   * `subject` is the record, or the resource name for an action on no record.
   * `resourceName` tells what a plain object is.
   */
  can(action: string, subject: object | string, context: string, resourceName: string): boolean
}

/** Whether the user may run an action on a scope's subject. Without the `authorize` option, anyone may. */
export function isAllowed({ visit, record }: Scope, { action, place, takesRecord }: Target): boolean {
  const { ability } = visit
  if (ability === undefined) return true
  // A saved record says nothing about `index` or `new`, but a new one does about `create`.
  const subject = record !== undefined && (takesRecord || !isPersisted(record)) ? record : place.resource
  return ability.can(action, subject, place.context, place.resource)
}
