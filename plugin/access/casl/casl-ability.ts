import type { Ability } from '../../../views-runtime/core/ability.js'
import { UnqueryableRule } from '../errors.js'
import { allOf, anyOf, type CaslCondition, type CaslWhere, not, whereOf } from './casl-where.js'

interface CaslRule {
  readonly priority: number
  readonly inverted: boolean
  readonly conditions?: unknown
  readonly ast?: CaslCondition
  matchesConditions(subject: never): boolean
}

/** What is needed of an ability from `@casl/ability`. */
interface Casl {
  rulesFor(action: never, subjectType: never): readonly CaslRule[]
}

/** `rules` come in the order in which they decide. */
function whereAllowed(rules: readonly CaslRule[], resource: string): CaslWhere {
  const allowed: CaslWhere[] = []
  const exceptions: CaslWhere[] = []
  for (const { conditions, ast, inverted } of rules) {
    if (conditions && !ast) throw new UnqueryableRule(resource, 'its conditions are a function.')
    const where = ast ? whereOf(ast, resource) : {}
    const holdsAlways = !Array.isArray(where) && Reflect.ownKeys(where).length === 0
    if (holdsAlways && exceptions.length === 0 && !inverted) return {}
    if (inverted) exceptions.push(not(where))
    else allowed.push(allOf([where, ...exceptions]))
    if (holdsAlways) break
  }
  return anyOf(allowed)
}

/**
 * Lets a CASL ability answer for the `authorize` option. A rule's subject is a resource, `properties`, or a
 * resource in one context, `properties::search`. As always in CASL, the last rule that fits decides.
 */
export function caslAbility(casl: Casl): Ability {
  const rulesFor = (action: string, resource: string, context: string): CaslRule[] =>
    [resource, `${resource}::${context}`]
      .flatMap((type) => casl.rulesFor(action as never, type as never))
      .sort((a, b) => a.priority - b.priority)
  return {
    can(action, subject, context, resourceName) {
      const rule = rulesFor(action, resourceName, context).find((each) =>
        each.matchesConditions(subject as never),
      )
      return rule !== undefined && !rule.inverted
    },
    where: (action, resourceName, context) =>
      whereAllowed(rulesFor(action, resourceName, context), resourceName),
  }
}
