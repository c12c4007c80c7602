import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import type { Visit } from '../../views-runtime/core/scope.js'
import type { Association, Definition } from '../models/definition.js'
import { criteriaOf } from '../models/reading/criteria.js'
import { type RowSet, read } from '../models/reading/read.js'
import { tableFacts } from '../models/table-facts.js'
import { trashCriteria } from '../models/trash.js'
import { system, type Viewer } from '../models/viewer.js'
import { asRule, type Criterion, some } from '../stores/joins/criterion.js'
import { allowedRows, type Question } from './allowed-rows.js'
import { holdersOf, innermostParent, linkToParent, type ParentLink } from './parent-link.js'
import { anyHas, type FieldList, type Rules, rulesFor } from './rules.js'

/** A row is visible where the ability allows one of these on it. */
export const readingActions: readonly string[] = ['index', 'show']

/** The user of one request as a `Viewer`: which rows exist for them. Each step of the app's is asked once. */
export class Access implements Viewer {
  readonly identity: symbol = Symbol('request')
  readonly #request: object
  readonly #answers = new WeakMap<object, Promise<unknown>>()

  constructor(
    readonly visit: Visit,
    request: object,
  ) {
    this.#request = request
  }

  #once<T>(key: object, work: () => Promise<T>): Promise<T> {
    if (!this.#answers.has(key)) this.#answers.set(key, work())
    return this.#answers.get(key) as Promise<T>
  }

  get #context(): string {
    return this.visit.route?.context ?? this.visit.site.defaultContext
  }

  /** Whether any row can be hidden at all. */
  get hidesRows(): boolean {
    return this.visit.ability !== undefined || anyHas(this.visit.site, 'scope')
  }

  /** Nested rows and links without a controller have none, unless the ability has something to say of them. */
  rulesOf(definition: Definition): Rules | undefined {
    const { site, ability } = this.visit
    const declared = rulesFor(site, definition, this.#context)
    if (declared || !ability?.limitsPart?.(definition.name)) return declared
    const place = site.place(definition.name, this.#context)
    return { definition, place, scope: undefined, fields: undefined, permit: undefined }
  }

  /** The `where` that a controller's `scope` gives. */
  scopeOf(rules: Rules | undefined): Promise<object> {
    const scope = rules?.scope
    return scope
      ? this.#once(scope, async () => scope(this.#request as never) as object)
      : Promise.resolve({})
  }

  /** A `scope` that gives nothing is an error, and never means all rows. */
  async scopeCriteria(definition: Definition, rules: Rules | undefined): Promise<Criterion[]> {
    return asRule(await criteriaOf(system, definition, await this.scopeOf(rules)))
  }

  async namesIn(list: FieldList | undefined): Promise<readonly string[] | undefined> {
    if (typeof list !== 'function') return list
    const names = await this.#once(list, async () => list(this.#request as never))
    if (Array.isArray(names)) return names
    throw new TypeError(`The steps fields and permit must give a list of names, and one gave ${names}.`)
  }

  /** Undefined without an ability. It is asked in the context whose controller's rules hold. */
  question(definition: Definition, rules = this.rulesOf(definition)): Question | undefined {
    const { ability } = this.visit
    const place = rules?.place ?? { resource: definition.name, context: this.#context }
    return ability && { ability, definition, place }
  }

  /**
   * The same for what may be seen. It is asked in the current context, whatever controller serves that, where the resource
   * has a list or a page there, or a rule for one.
   */
  readingQuestion(definition: Definition, rules = this.rulesOf(definition)): Question | undefined {
    const question = this.question(definition, rules)
    if (!question || question.place.context === this.#context) return question
    const place = this.visit.site.place(question.place.resource, this.#context)
    const isRead =
      readingActions.some((action) => place.targets.has(action)) ||
      question.ability.namesContext?.(place.resource, place.context)
    return isRead ? { ...question, place } : question
  }

  async visibleRows(definition: Definition, via?: Association): Promise<Criterion[]> {
    if (!via?.isPart || this.rulesOf(definition)) return this.#visibleRows(definition, [])
    // Nested rows and links without a controller follow their parent. That which they are reached from is visible.
    const others = holdersOf(this.visit.site, definition.name).filter(
      ({ nests, foreignKey }) => nests && foreignKey !== via.foreignKey,
    )
    return this.#belowVisible(definition, others, [], false)
  }

  /** The visible ones of a few rows. An ability without `where` is then asked about those alone. */
  visibleAmong(definition: Definition, where: readonly Criterion[]): RowSet {
    return read(
      this.viewerOf(definition, () => this.#visibleRows(definition, [], where)),
      definition,
    ).where(where)
  }

  /** The same user, for whom other criteria say which rows of one model exist, unless an association leads to them. */
  viewerOf(own: Definition, criteria: () => Promise<readonly Criterion[]>): Viewer {
    return {
      identity: this.identity,
      visibleRows: (definition, via) =>
        definition === own && !via ? this.#once(criteria, criteria) : this.visibleRows(definition, via),
    }
  }

  /** `children` are the models whose visibility is waiting for this one's. */
  async #visibleRows(
    definition: Definition,
    children: readonly Definition[],
    within?: readonly Criterion[],
  ): Promise<Criterion[]> {
    const allowed = async (): Promise<Criterion[]> => {
      const scope = await this.scopeCriteria(definition, this.rulesOf(definition))
      const question = this.readingQuestion(definition)
      return [...scope, ...(await allowedRows(question, readingActions, [...scope, ...(within ?? [])]))]
    }
    const own = await (within ? allowed() : this.#once(definition, allowed))
    const owners = await this.#linksTo(definition, this.#owners(definition))
    const holders = holdersOf(this.visit.site, definition.name)
    return [
      ...own,
      ...(await this.#belowVisible(definition, [...owners, ...holders], children, holders.length === 0)),
    ]
  }

  /** The parents of a resource that no route of this context reaches without one. */
  #owners(definition: Definition): RecordParam[] {
    const all = this.visit.site.routes.filter(({ resource }) => resource === definition.name)
    const contexts = [this.#context, this.rulesOf(definition)?.place.context]
    const context = contexts.find((each) => all.some((route) => route.context === each))
    const parents = all.filter((route) => !context || route.context === context).map(innermostParent)
    return parents.includes(undefined) ? [] : (parents as RecordParam[])
  }

  async #linksTo(definition: Definition, parents: readonly RecordParam[]): Promise<ParentLink[]> {
    const links: (ParentLink | undefined)[] = []
    for (const parent of new Map(parents.map((each) => [each.param, each])).values())
      links.push(await linkToParent(definition, parent, this.visit.site))
    return links.filter((link) => link !== undefined)
  }

  /** With `needsOne`, a row that has none of the parents is nobody's. */
  async #belowVisible(
    definition: Definition,
    links: readonly ParentLink[],
    children: readonly Definition[],
    needsOne: boolean,
  ): Promise<Criterion[]> {
    const criteria: Criterion[] = []
    let hasRules = false
    for (const { target, foreignKey, references } of links) {
      if (!target || children.includes(target)) continue
      const visible = await this.#visibleRows(target, [...children, definition])
      const where = [...visible, ...(await trashCriteria(target))]
      hasRules ||= visible.length > 0
      if (where.length === 0) continue
      await tableFacts(target)
      const join = { store: target.store, own: foreignKey, other: references, isToOne: true, where }
      criteria.push({
        anyOf: [[{ fields: [foreignKey], predicate: 'null', value: true }], asRule(some([join]))],
      })
    }
    if (needsOne && hasRules)
      criteria.push({
        anyOf: links.map(({ foreignKey }) => [{ fields: [foreignKey], predicate: 'null', value: false }]),
      })
    return criteria
  }

  /** What a route's rows must fulfil for the parents that its path does not name: that those are visible. */
  async belowVisibleParents(
    definition: Definition,
    { parents, shallowParents }: Pick<ActionRoute, 'parents' | 'shallowParents'>,
  ): Promise<Criterion[]> {
    const owners = this.#owners(definition)
    const unnamed = owners.length > 0 || parents.length > 0 ? owners : shallowParents.slice(-1)
    return this.#belowVisible(definition, await this.#linksTo(definition, unnamed), [], owners.length > 0)
  }
}
