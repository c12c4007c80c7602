import { isDeepStrictEqual } from 'node:util'
import type { Ability } from '../../views-runtime/core/ability.js'
import type { Site } from '../../views-runtime/core/site.js'
import type { FieldTest } from '../../views-runtime/records/open-fields.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import { underscore } from '../../views-runtime/words/inflector.js'
import { allOf, anyOf, type CaslCondition, type CaslWhere, not, whereOf } from './casl-where.js'
import { MisnamedRule, UnqueryableRule } from './errors.js'

interface CaslRule {
  readonly action: unknown
  readonly priority: number
  readonly inverted: boolean
  readonly conditions?: unknown
  readonly fields?: readonly string[]
  readonly ast?: CaslCondition
  matchesConditions(subject: never): boolean
  matchesField(field: string | undefined): boolean
}

/** A rule as the app wrote it. */
interface WrittenRule {
  readonly action?: unknown
  readonly subject?: unknown
  readonly inverted?: boolean
  readonly fields?: unknown
}

/** What is needed of an ability from `@casl/ability`. */
interface Casl {
  readonly rules: readonly WrittenRule[]
  possibleRulesFor(action: never, subjectType: never): readonly CaslRule[]
}

/** By action, another word under which a `cannot` forbids it: CASL's own, or that of its form. */
const forbiddenAlsoBy: ReadonlyMap<string, string> = new Map([
  ['index', 'read'],
  ['show', 'read'],
  ['destroy', 'delete'],
  ['update', 'edit'],
  ['create', 'new'],
])

/** Words that people use for an action, and that no rule knows. */
const synonyms: ReadonlyMap<string, string> = new Map([
  ['list', 'index'],
  ['view', 'show'],
  ['add', 'create'],
  ['change', 'update'],
  ['modify', 'update'],
  ['write', 'update'],
  ['remove', 'destroy'],
])

/**
 * Lets a CASL ability answer for the `authorize` option. A rule's subject is a resource, `properties`, or a
 * resource in one context, `properties::search`. As always in CASL, the last rule that fits decides.
 */
export function caslAbility(casl: Casl): Ability {
  let site: Site | undefined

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
    return [...new Set([...under(action), ...forbidding])].sort((a, b) => a.priority - b.priority)
  }

  return {
    can(action, subject, context, resourceName) {
      const rule = rulesFor(action, resourceName, context).find(
        (each) => isAboutRecords(each) && each.matchesConditions(subject as never),
      )
      return rule !== undefined && !rule.inverted
    },
    where: (action, resourceName, context) =>
      whereAllowed(rulesFor(action, resourceName, context).filter(isAboutRecords), resourceName),
    ...(casl.rules.some(({ fields }) => fields) && {
      fieldTest: (action, resourceName, context, record) =>
        fieldTestOf(rulesFor(action, resourceName, context), record),
    }),
    checkAgainst(given) {
      site = given
      for (const rule of casl.rules) if (rule.inverted) checkWords(rule, given)
    },
  }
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

/** A `cannot` under a wrong name would forbid nothing. One that resembles nothing here may serve the app's own checks. */
function checkWords({ action, subject }: WrittenRule, { routes, models, inflector }: Site): void {
  const resources = new Set([...routes.map(({ resource }) => resource), ...models.keys()])
  const contexts = new Set(routes.map(({ context }) => context))
  const actions = new Set(['manage', ...[...forbiddenAlsoBy].flat(), ...routes.map((route) => route.action)])
  const refuse = (word: string, advice: string): void => {
    if (advice) throw new MisnamedRule(word, advice)
  }
  let isAboutResources = false
  for (const each of [subject ?? 'all'].flat()) {
    const isString = typeof each === 'string'
    const [name = '', context] = String(isString ? each : Object(each).name).split('::')
    if (context !== undefined && !contexts.has(context)) refuse(context, didYouMean(context, contexts))
    if (isString && (name === 'all' || resources.has(name))) isAboutResources = true
    else {
      const plural = inflector.plural(underscore(name))
      refuse(name, resources.has(plural) ? ` Write '${plural}'.` : didYouMean(name, resources))
    }
  }
  for (const word of isAboutResources ? [action].flat().map(String) : []) {
    const meant = synonyms.get(word.toLowerCase())
    if (!actions.has(word)) refuse(word, meant ? ` Write '${meant}'.` : didYouMean(word, actions))
  }
}
