import { allows } from '../../views-runtime/core/ability.js'
import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import type { Visit } from '../../views-runtime/core/visit.js'
import type { OpenFields } from '../../views-runtime/records/open-fields.js'
import type { Definition } from '../models/definition.js'
import { criteriaOf } from '../models/reading/criteria.js'
import { allRows, type Sight } from '../models/reading/joins.js'
import { storedRecord, storedValues } from '../models/records.js'
import { tableFacts } from '../models/table-facts.js'
import { type Criterion, some } from '../stores/joins/criterion.js'
import type { Row } from '../stores/store.js'
import { allowedRows, judging, type Question } from './allowed-rows.js'
import { allRules, type FieldList, type Rules, rulesFor, rulesWithFields } from './rules.js'
import { withTellingListsClosed } from './telling-lists.js'
import { innermostParent, tieTo } from './ties.js'

const reading = ['index', 'show']

/** What exists for the user of one request. Each step of the app's is asked once. */
export class Access {
  readonly isStrict: boolean
  /** Visible rows. Without `strictAccess`, all are. */
  readonly sight: Sight
  readonly #visit: Visit
  readonly #request: object
  readonly #answers = new Map<object, Promise<unknown>>()

  constructor(visit: Visit, request: object, isStrict: boolean) {
    this.#visit = visit
    this.#request = request
    this.isStrict = isStrict
    this.sight = isStrict ? (definition, isPart) => this.#visibleRows(definition, isPart, []) : allRows
  }

  #once<T>(key: object, work: () => Promise<T>): Promise<T> {
    if (!this.#answers.has(key)) this.#answers.set(key, work())
    return this.#answers.get(key) as Promise<T>
  }

  get #context(): string {
    return this.#visit.route?.context ?? this.#visit.site.defaultContext
  }

  rulesOf(definition: Definition): Rules | undefined {
    return rulesFor(this.#visit.site, definition, this.#context)
  }

  /** The `where` that a controller's `scope` gives. */
  scopeOf(rules: Rules | undefined): Promise<object> {
    const scope = rules?.scope
    return scope
      ? this.#once(scope, async () => scope(this.#request as never) as object)
      : Promise.resolve({})
  }

  async namesIn(list: FieldList | undefined): Promise<readonly string[] | undefined> {
    if (typeof list !== 'function') return list
    const names = await this.#once(list, async () => list(this.#request as never))
    if (Array.isArray(names)) return names
    throw new TypeError(`The steps fields and permit must give a list of names, and one gave ${names}.`)
  }

  /** Undefined without an ability. It is asked in the context whose controller's rules hold. */
  question(definition: Definition, rules = this.rulesOf(definition)): Question | undefined {
    const { ability } = this.#visit
    return (
      ability && {
        ability,
        definition,
        place: rules?.place ?? { resource: definition.name, context: this.#context },
      }
    )
  }

  /** Asks about a record as it is stored, whatever has been loaded into it from visible rows. */
  async allows(question: Question | undefined, action: string, record: Row): Promise<boolean> {
    if (!question) return true
    const row = storedValues(record)
    const bare = row ? storedRecord(question.definition, { ...row }) : record
    return judging([bare], () => allows(question.ability, action, bare, question.place))
  }

  async #visibleRows(
    definition: Definition,
    isPart: boolean | undefined,
    inner: readonly Definition[],
  ): Promise<Criterion[]> {
    const rules = this.rulesOf(definition)
    if (isPart && !rules) return []
    const own = await this.#once(definition, async () => {
      const scope = await criteriaOf(definition, await this.scopeOf(rules))
      const question = this.question(definition, rules)
      return [...scope, ...(question ? await allowedRows(question, reading, scope) : [])]
    })
    return [...own, ...(await this.#belowVisible(definition, this.#owners(definition), inner, true))]
  }

  /** The parents of a resource that no route of this context reaches without one. */
  #owners(definition: Definition): RecordParam[] {
    const all = this.#visit.site.routes.filter(({ resource }) => resource === definition.name)
    const contexts = [this.#context, this.rulesOf(definition)?.place.context]
    const context = contexts.find((each) => all.some((route) => route.context === each))
    const parents = all.filter((route) => !context || route.context === context).map(innermostParent)
    return parents.includes(undefined) ? [] : (parents as RecordParam[])
  }

  /** With `needsOne`, a row that has none of the parents is nobody's. */
  async #belowVisible(
    definition: Definition,
    parents: readonly RecordParam[],
    inner: readonly Definition[],
    needsOne: boolean,
  ): Promise<Criterion[]> {
    const criteria: Criterion[] = []
    const keys: string[] = []
    for (const parent of new Map(parents.map((each) => [each.param, each])).values()) {
      const tie = await tieTo(definition, parent, this.#visit.site)
      if (tie) keys.push(tie.foreignKey)
      if (!tie?.target || inner.includes(tie.target)) continue
      const { target, foreignKey, references } = tie
      const where = await this.#visibleRows(target, false, [...inner, definition])
      if (where.length === 0) continue
      await tableFacts(target)
      const join = { store: target.store, own: foreignKey, other: references, isToOne: true, where }
      criteria.push({ anyOf: [[{ fields: [foreignKey], predicate: 'null', value: true }], some([join])] })
    }
    if (needsOne && criteria.length > 0)
      criteria.push({ anyOf: keys.map((key) => [{ fields: [key], predicate: 'null', value: false }]) })
    return criteria
  }

  /** What `strictAccess` asks of a route's rows for the parents that its path does not name: that those are visible. */
  belowVisibleParents(
    definition: Definition,
    { parents, shallowParents }: ActionRoute,
  ): Promise<Criterion[]> {
    const owners = this.#owners(definition)
    const unnamed = owners.length > 0 || parents.length > 0 ? owners : shallowParents.slice(-1)
    return this.#belowVisible(definition, unnamed, [], owners.length > 0)
  }

  /** A step of another resource may not be made for this user, such as a guest. Where it fails, nothing is shown. */
  async openFields(): Promise<OpenFields | undefined> {
    const { site, scope } = this.#visit
    const open = new Map<string, Set<string>>()
    for (const { definition } of rulesWithFields(site)) {
      const rules =
        allRules(site).find((each) => each.place === scope.place && each.definition === definition) ??
        this.rulesOf(definition)
      const names = await this.namesIn(rules?.fields).catch(() => [])
      if (names) open.set(definition.name, new Set(names))
    }
    return open.size > 0 ? withTellingListsClosed(open, site) : undefined
  }
}
