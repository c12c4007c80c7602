import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import type { Visit } from '../../views-runtime/core/scope.js'
import type { Association, Definition } from '../models/definition.js'
import { criteriaOf } from '../models/reading/criteria.js'
import { type RowSet, read } from '../models/reading/read.js'
import { tableFacts } from '../models/table-facts.js'
import { system, type Viewer } from '../models/viewer.js'
import { type Criterion, some } from '../stores/joins/criterion.js'
import { allowedRows, type Question } from './allowed-rows.js'
import { innermostParent, linkToParent } from './parent-link.js'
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

  rulesOf(definition: Definition): Rules | undefined {
    return rulesFor(this.visit.site, definition, this.#context)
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
    return criteriaOf(system, definition, await this.scopeOf(rules))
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

  async visibleRows(definition: Definition, via?: Association): Promise<Criterion[]> {
    // Nested rows and links without a controller follow their parent.
    if (via?.isPart && !this.rulesOf(definition)) return []
    return this.#visibleRows(definition, [])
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
      const question = this.question(definition)
      return [...scope, ...(await allowedRows(question, readingActions, [...scope, ...(within ?? [])]))]
    }
    const own = await (within ? allowed() : this.#once(definition, allowed))
    return [...own, ...(await this.#belowVisible(definition, this.#owners(definition), children, true))]
  }

  /** The parents of a resource that no route of this context reaches without one. */
  #owners(definition: Definition): RecordParam[] {
    const all = this.visit.site.routes.filter(({ resource }) => resource === definition.name)
    const contexts = [this.#context, this.rulesOf(definition)?.place.context]
    const context = contexts.find((each) => all.some((route) => route.context === each))
    const parents = all.filter((route) => !context || route.context === context).map(innermostParent)
    return parents.includes(undefined) ? [] : (parents as RecordParam[])
  }

  /** With `needsOne`, a row that has none of the parents is nobody's. */
  async #belowVisible(
    definition: Definition,
    parents: readonly RecordParam[],
    children: readonly Definition[],
    needsOne: boolean,
  ): Promise<Criterion[]> {
    const criteria: Criterion[] = []
    const keys: string[] = []
    for (const parent of new Map(parents.map((each) => [each.param, each])).values()) {
      const link = await linkToParent(definition, parent, this.visit.site)
      if (link) keys.push(link.foreignKey)
      if (!link?.target || children.includes(link.target)) continue
      const { target, foreignKey, references } = link
      const where = await this.#visibleRows(target, [...children, definition])
      if (where.length === 0) continue
      await tableFacts(target)
      const join = { store: target.store, own: foreignKey, other: references, isToOne: true, where }
      criteria.push({ anyOf: [[{ fields: [foreignKey], predicate: 'null', value: true }], some([join])] })
    }
    if (needsOne && criteria.length > 0)
      criteria.push({ anyOf: keys.map((key) => [{ fields: [key], predicate: 'null', value: false }]) })
    return criteria
  }

  /** What a route's rows must fulfil for the parents that its path does not name: that those are visible. */
  belowVisibleParents(
    definition: Definition,
    { parents, shallowParents }: Pick<ActionRoute, 'parents' | 'shallowParents'>,
  ): Promise<Criterion[]> {
    const owners = this.#owners(definition)
    const unnamed = owners.length > 0 || parents.length > 0 ? owners : shallowParents.slice(-1)
    return this.#belowVisible(definition, unnamed, [], owners.length > 0)
  }
}
