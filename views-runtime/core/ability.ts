import { inspect } from 'node:util'
import { isTrashed } from '../records/model.js'
import type { FieldTest } from '../records/open-fields.js'
import { isPersisted } from '../records/subject.js'
import { InvalidAbilityError } from './errors.js'
import type { Place, Target } from './place.js'
import type { Site } from './site.js'

/** What the user of one request may do. The `authorize` option gives it. */
export interface Ability {
  /**
   * `subject` is the record, or the resource name for an action on no record.
   * `resourceName` tells what a plain object is.
   */
  can(action: string, subject: object | string, context: string, resourceName: string): boolean
  /** The rows for which `can` allows an action, as a model's `where`. It narrows queries. */
  where?(action: string, resourceName: string, context: string): Conditions
  /** From `caslAbility`: the fields that an action is limited to, on one record or else on all. Undefined for no limit. */
  fieldTest?(action: string, resourceName: string, context: string, record?: object): FieldTest | undefined
  /** From `caslAbility`: whether it has rules for nested rows or links without a controller, which else follow their parent. */
  limitsPart?(resourceName: string): boolean
  /** From `caslAbility`: whether a rule for `index` or `show` names a resource in one context. */
  namesContext?(resourceName: string, context: string): boolean
  /** From `caslAbility`: tells it the app's resources and actions. It throws where a rule misnames one. */
  checkAgainst?(site: Site): void
}

/** A model's `where`. */
type Conditions = Readonly<Record<string, unknown>> | readonly Readonly<Record<string, unknown>>[]

/** Whether the user may run an action on a scope's subject. Without the `authorize` option, anyone may. */
export function isAllowed(
  {
    visit,
    record,
  }: { readonly visit: { readonly ability: Ability | undefined }; readonly record: object | undefined },
  { action, place, takesRecord, isClosed }: Target,
): boolean {
  if (isClosed?.()) return false
  if (takesRecord && record && isTrashed(record) !== Boolean(place.actions.get(action)?.isForTrashed))
    return false
  const { ability } = visit
  if (ability === undefined) return true
  // A saved record says nothing about `index` or `new`. A new one does about `create`, but not about the list.
  const isAsked = record !== undefined && (takesRecord || (action !== 'index' && !isPersisted(record)))
  return allows(ability, action, isAsked ? record : place.resource, place)
}

export function allows(
  ability: Ability,
  action: string,
  subject: object | string,
  { resource, context }: Pick<Place, 'resource' | 'context'>,
): boolean {
  const answer: unknown = ability.can(action, subject, context, resource)
  if (answer instanceof Promise) {
    answer.catch(() => {})
    throw new InvalidAbilityError(
      'an ability whose can() is async',
      'Await what it needs in authorize itself, and answer with a boolean.',
    )
  }
  return Boolean(answer)
}

/** What the `authorize` option gave, unless it is no ability. */
export function checkedAbility(ability: unknown, site: Site): Ability {
  if (ability instanceof Promise) {
    ability.catch(() => {})
    throw new InvalidAbilityError(
      'a promise',
      "Outside a resource's actions only r.renderPage can wait for it. Make it synchronous, and load the user in a hook.",
    )
  }
  if (typeof (ability as Ability | undefined)?.can !== 'function') {
    throw new InvalidAbilityError(
      inspect(ability, { depth: 0 }),
      'Return an object with can(action, subject, context).',
    )
  }
  if ('rulesFor' in (ability as object)) {
    throw new InvalidAbilityError(
      "CASL's own ability, whose third argument is a field",
      'Return caslAbility(ability).',
    )
  }
  const checked = ability as Ability
  checked.checkAgainst?.(site)
  return checked.checkAgainst ? checked : withBuiltInRights(checked, site)
}

/** An ability of the app's own is asked about `update` for `restore`, and about `destroy` for `purge`. */
function withBuiltInRights(ability: Ability, site: Site): Ability {
  const right = (action: string, resource: string, context: string): string =>
    site.place(resource, context).actions.get(action)?.standsFor ?? action
  const where = ability.where?.bind(ability)
  return {
    can: (action, subject, context, resource) =>
      ability.can(right(action, resource, context), subject, context, resource),
    where:
      where && ((action, resource, context) => where(right(action, resource, context), resource, context)),
    fieldTest: ability.fieldTest?.bind(ability),
  }
}
