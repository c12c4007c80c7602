import type { Ability } from '../../views-runtime/core/ability.js'

interface CaslRule {
  readonly priority: number
  readonly inverted: boolean
  matchesConditions(subject: never): boolean
}

/** What is needed of an ability from `@casl/ability`. */
interface Casl {
  rulesFor(action: never, subjectType: never): readonly CaslRule[]
}

/**
 * Lets a CASL ability answer for the `authorize` option. A rule's subject is a resource, `properties`, or a
 * resource in one context, `properties::search`. As always in CASL, the last rule that fits decides.
 */
export function caslAbility(casl: Casl): Ability {
  return {
    can(action, subject, context, resourceName) {
      const rule = [resourceName, `${resourceName}::${context}`]
        .flatMap((type) => casl.rulesFor(action as never, type as never))
        .sort((a, b) => a.priority - b.priority)
        .find((each) => each.matchesConditions(subject as never))
      return rule !== undefined && !rule.inverted
    },
  }
}
