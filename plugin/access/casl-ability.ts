import { isDeepStrictEqual } from 'node:util'
import type { Ability } from '../../views-runtime/core/ability.js'
import type { Place } from '../../views-runtime/core/place.js'
import type { Site } from '../../views-runtime/core/site.js'
import type { FieldTest } from '../../views-runtime/records/open-fields.js'
import type { Definition } from '../models/definition.js'
import { knownFacts } from '../models/table-facts.js'
import { allOf, anyOf, type CaslCondition, type CaslWhere, not, whereOf } from './casl-where.js'
import { checkFieldNames, checkWords, forbiddenAlsoBy, type WrittenRule } from './casl-words.js'
import { UnqueryableRule } from './errors.js'
import { holdersOf } from './parent-link.js'

interface CaslRule {
  readonly action: unknown
  readonly subject?: unknown
  readonly priority: number
  readonly inverted: boolean
  readonly conditions?: unknown
  readonly fields?: readonly string[]
  readonly ast?: CaslCondition
  matchesConditions(subject: never): boolean
  matchesField(field: string | undefined): boolean
}

/** What is needed of an ability from `@casl/ability`. */
interface Casl {
  readonly rules: readonly WrittenRule[]
  possibleRulesFor(action: never, subjectType: never): readonly CaslRule[]
}

/** The lists of rules that decide an action. Of each inner list of lists, one must allow it. */
type Requirements = readonly (readonly (readonly CaslRule[])[])[]

const allowAll: CaslRule = {
  action: 'manage',
  priority: Number.POSITIVE_INFINITY,
  inverted: false,
  matchesConditions: () => true,
  matchesField: () => true,
}

/**
 * Lets a CASL ability answer for the `authorize` option. A rule's subject is a resource, `properties`, or a
 * resource in one context, `properties::search`. As always in CASL, the last rule that fits decides.
 */
export function caslAbility(casl: Casl): Ability {
  let site: Site | undefined

  let written = casl.rules
  const known = new Map<Place | undefined, Map<string, Requirements>>()

  const modelOf = (resource: string): Definition | undefined =>
    site?.models.get(resource) as Definition | undefined

  function limitsPart(resource: string): boolean {
    if (!site || holdersOf(site, resource).length === 0) return false
    return casl.rules.some((rule) => names(rule, resource) || (rule.fields && names(rule, 'all')))
  }

  /** In the order in which they decide. */
  function rulesFor(action: string, resource: string, context: string): CaslRule[] {
    const under = (word: string): CaslRule[] =>
      [resource, `${resource}::${context}`].flatMap((type) =>
        casl.possibleRulesFor(word as never, type as never),
      )
    const word = forbiddenAlsoBy.get(action)
    // An app may have an action called `read`, and then a rule means that.
    const isOwnAction =
      (word === 'read' || word === 'delete') && site?.place(resource, context).targets.has(word)
    const forbidding = word && !isOwnAction ? under(word).filter(({ inverted }) => inverted) : []
    const rules = [...new Set([...under(action), ...forbidding])].sort((a, b) => a.priority - b.priority)
    const model = modelOf(resource)
    for (const rule of rules)
      if (model && rule.inverted && rule.subject === resource) checkFieldNames(rule, model)
    if (!limitsPart(resource)) return rules
    // What no rule for the part itself decides is left to its parent.
    const own = rules.filter((rule) => rule.fields || names(rule, resource))
    return own.some(({ inverted, fields }) => !inverted && fields) ? own : [...own, allowAll]
  }

  function findRequirements(action: string, resource: string, context: string): Requirements {
    const about = (each: string): CaslRule[] => rulesFor(each, resource, context).filter(isAboutRecords)
    const traits = site?.place(resource, context).actions.get(action)
    const own = about(action)
    if (!traits || traits.standsFor === action) return [[own]]
    const named = own.filter((rule) => [rule.action].flat().includes(action))
    // A rule may still forbid a built-in action by its name. `manage` opens the app's own only together with `update`.
    return traits.standsFor
      ? [[about(traits.standsFor)], [[...named, allowAll]]]
      : [[own], [named, about('update')]]
  }

  /** A list asks the same for each of its rows. CASL's `update` replaces the array of rules. */
  function requirementsOf(action: string, resource: string, context: string): Requirements {
    if (written !== casl.rules) known.clear()
    written = casl.rules
    const place = site?.place(resource, context)
    const kept = known.get(place)?.get(action)
    if (kept) return kept
    const found = findRequirements(action, resource, context)
    // The rules' field names are checked only once the table's columns are known.
    const model = modelOf(resource)
    if (place && (!model || knownFacts(model)))
      known.set(place, (known.get(place) ?? new Map()).set(action, found))
    return found
  }

  return {
    can(action, subject, context, resourceName) {
      const allowedBy = (rules: readonly CaslRule[]): boolean =>
        rules.find((rule) => rule.matchesConditions(subject as never))?.inverted === false
      return requirementsOf(action, resourceName, context).every((lists) => lists.some(allowedBy))
    },
    where(action, resourceName, context) {
      const parts = requirementsOf(action, resourceName, context).map((lists) =>
        anyOf(lists.map((rules) => whereAllowed(rules, resourceName))),
      )
      const isNone = parts.some((part) => Array.isArray(part) && part.length === 0)
      return isNone ? [] : parts.length === 1 ? (parts[0] as CaslWhere) : allOf(parts)
    },
    ...(casl.rules.some(({ fields }) => fields) && {
      fieldTest: (action, resourceName, context, record) =>
        fieldTestOf(rulesFor(action, resourceName, context), record),
    }),
    limitsPart,
    namesContext: (resource, context) =>
      ['index', 'show'].some((action) =>
        rulesFor(action, resource, context).some(({ subject }) =>
          [subject].flat().includes(`${resource}::${context}`),
        ),
      ),
    checkAgainst(given) {
      site = given
      for (const rule of casl.rules) if (rule.inverted) checkWords(rule, given)
    },
  }
}

function names({ subject = 'all' }: WrittenRule, resource: string): boolean {
  return [subject].flat().some((each) => String(each).split('::')[0] === resource)
}

/** A `cannot` with fields forbids those, and not the record. */
const isAboutRecords = (rule: CaslRule): boolean => rule.matchesField(undefined)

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

/** A `cannot` for a part of a field, as in `address.street`, forbids the whole field. */
function isAboutField(rule: CaslRule, spellings: readonly string[]): boolean {
  const namesPart = (name: string): boolean =>
    rule.inverted && rule.fields?.some((field) => field.startsWith(`${name}.`)) === true
  return spellings.some((name) => rule.matchesField(name) || namesPart(name))
}

/** Whether a rule surely fits each record that another fits: it has no condition that the other lacks. */
function covers({ conditions }: CaslRule, other: CaslRule): boolean {
  if (typeof conditions === 'function') return conditions === other.conditions
  return Object.entries(conditions ?? {}).every(([name, test]) =>
    isDeepStrictEqual(Reflect.get(Object(other.conditions), name), test),
  )
}

/** Without a record, a field is open only where it is so on every record that the action is allowed on. */
function fieldTestOf(rules: readonly CaslRule[], record: object | undefined): FieldTest | undefined {
  if (!rules.some(({ fields }) => fields)) return undefined
  if (record) {
    const fitting = rules.filter((rule) => rule.matchesConditions(record as never))
    return (spellings) => fitting.find((rule) => isAboutField(rule, spellings))?.inverted === false
  }
  const end = rules.findIndex((rule) => rule.inverted && !rule.conditions && !rule.fields)
  const counting = end < 0 ? rules : rules.slice(0, end)
  const allowing = counting.filter(({ inverted }) => !inverted)
  return (spellings) => {
    const about = counting.filter((rule) => isAboutField(rule, spellings))
    // A `cannot` without fields hides whole records. It counts here only if a later `can` opens some of them again.
    const mayForbid = (rule: CaslRule, allowed: CaslRule): boolean =>
      rule.fields !== undefined || rule.priority > allowed.priority
    return allowing.every((allowed) => {
      const deciding = about.find((rule) =>
        rule.inverted ? mayForbid(rule, allowed) : covers(rule, allowed),
      )
      return deciding?.inverted === false
    })
  }
}
