import type { ActionRoute } from '../../views-runtime/core/route.js'
import { childPath } from '../../views-runtime/fields/form-errors.js'
import { keyText } from '../../views-runtime/records/key.js'
import type { Association, Definition } from '../models/definition.js'
import { type Reference, referencesFrom } from '../models/foreign-keys.js'
import { fixedValues } from '../models/reading/criteria.js'
import { read } from '../models/reading/read.js'
import { isStored } from '../models/records.js'
import { Refusal } from '../models/refusal.js'
import { system } from '../models/viewer.js'
import { filtersOf, isValue } from '../models/where.js'
import { type Change, changesIn, mapChanges, type Writer } from '../models/writing/change.js'
import { type Criterion, isAmong } from '../stores/joins/criterion.js'
import type { Row } from '../stores/store.js'
import type { Access } from './access.js'
import { allowedAmong, allowsAll, whereIfAny } from './allowed-rows.js'
import { ForbiddenError } from './errors.js'
import { writableFields } from './fields.js'
import { holdersOf } from './parent-link.js'
import { forbidden, type RouteAccess } from './route-access.js'
import type { Rules } from './rules.js'

/**
 * The user of a request as a `Writer`. The route's record obeys the route's rules. A nested row, a link or a row in a
 * cascade obeys those of its own controller, and without one it follows its parent.
 */
export class RouteWriter implements Writer {
  readonly identity: symbol
  readonly #access: Access
  readonly #rows: RouteAccess
  readonly #rules: Rules
  readonly action: string
  /** The references that have been found visible, so that the rows of an import do not each ask again. */
  readonly #visibleReferences = new Set<string>()

  /** `action` is what the ability is asked about the route's record. */
  constructor(rows: RouteAccess, rules: Rules, action = (rows.access.visit.route as ActionRoute).action) {
    this.identity = rows.access.identity
    this.#access = rows.access
    this.#rows = rows
    this.#rules = rules
    this.action = action
  }

  visibleRows(definition: Definition, via?: Association): Promise<readonly Criterion[]> {
    return this.#rows.inScope.viewer.visibleRows(definition, via)
  }

  writableFields(record: Row): Promise<readonly string[] | undefined> {
    return writableFieldsOf(this.#access, this.#rules, record)
  }

  async confine(change: Change): Promise<Change> {
    const confined = await mapChanges(change, (row) => (row === change ? row : confineRow(this.#access, row)))
    await checkReferences(this.#access, confined, this.#visibleReferences)
    return confined
  }

  async checkLocked(change: Change, locked: Row): Promise<void> {
    const { path, definition, record, sent = [], set = {} } = change
    const access = this.#access
    if (path === '') await this.#rows.admit(this.action, locked)
    else await this.#checkNested(change, locked)
    // A rule for fields may depend on the record, which may have changed since the input was filtered.
    const rules = path === '' ? this.#rules : access.rulesOf(definition)
    if (!rules || !access.visit.ability?.fieldTest) return
    const [then, now] = [
      await writableFieldsOf(access, rules, record),
      await writableFieldsOf(access, rules, locked),
    ]
    const isClosed = (name: string): boolean =>
      then?.includes(name) !== false && now?.includes(name) === false
    if (sent.some((name) => !(name in set) && isClosed(name))) throw forbidden(access.visit)
  }

  async checkWritten(change: Change, written: Row): Promise<void> {
    if (change.path !== '') return this.#checkNested(change, written)
    if (!(await this.#rows.inScope.trashed('with').includes(written))) throw new Refusal('', 'refused')
    if (!(await this.#rows.allows(this.action, written))) throw forbidden(this.#access.visit)
  }

  async #checkNested({ definition, path, record, values }: Change, row: Row): Promise<void> {
    const access = this.#access
    if (!access.rulesOf(definition)) return
    const action = values ? (isStored(record) ? 'update' : 'create') : 'destroy'
    if ((await allowedAmong(access.question(definition), action, [row])).length === 0)
      throw new ForbiddenError(`${definition.name}#${action}`)
    if ((await outsideScope(access, definition, [row])).length > 0) throw new Refusal(path, 'refused')
  }

  cascadeRule(
    definition: Definition,
    action: 'update' | 'destroy',
    columns: readonly string[],
  ): ForbiddenAmong | undefined {
    return cascadeRule(this.#access, definition, action, columns)
  }
}

type ForbiddenAmong = (records: readonly Row[]) => Promise<Row[]>

/** A nested row without a controller, reached by another key than its parent's, is a change to that parent. */
function cascadeRule(
  access: Access,
  definition: Definition,
  action: string,
  columns: readonly string[],
  children: readonly Definition[] = [],
): ForbiddenAmong | undefined {
  const tests = holdersOf(access.visit.site, definition.name).flatMap(
    ({ target, foreignKey, references, nests }): ForbiddenAmong[] => {
      const isOther = nests && !columns.includes(foreignKey) && !children.includes(target)
      const rule = isOther && cascadeRule(access, target, 'update', [], [...children, definition])
      if (!rule) return []
      return [
        async (records) => {
          const keys = records.map((record) => record[foreignKey]).filter(isValue)
          const parents = await read(system, target)
            .trashed('with')
            .where([isAmong(references, keys)])
            .records()
          const closed = new Set((await rule(parents)).map((parent) => keyText(parent[references])))
          return records.filter((record) => closed.has(keyText(record[foreignKey])))
        },
      ]
    },
  )
  const rules = access.rulesOf(definition)
  const hasController = rules || access.visit.site.routes.some(({ resource }) => resource === definition.name)
  const question = hasController ? access.question(definition) : undefined
  if (rules?.scope) tests.push((records) => outsideScope(access, definition, records))
  if (question && !allowsAll(question, action))
    tests.push(async (records) => {
      const allowed = new Set(await allowedAmong(question, action, records))
      return records.filter((record) => !allowed.has(record))
    })
  if (tests.length === 0) return undefined
  return async (records) => {
    const refused: Row[] = []
    for (const test of tests) refused.push(...(await test(records)))
    return refused
  }
}

function writableFieldsOf(access: Access, rules: Rules, record: Row): Promise<readonly string[] | undefined> {
  return writableFields(access, rules, isStored(record) ? 'update' : 'create', record)
}

async function outsideScope(access: Access, definition: Definition, records: readonly Row[]): Promise<Row[]> {
  const scope = await access.scopeCriteria(definition, access.rulesOf(definition))
  if (scope.length === 0) return []
  const inScope = read(
    access.viewerOf(definition, async () => scope),
    definition,
  )
  return inScope.trashed('with').missing(records)
}

/** The values that a new row starts with: those that the rule for creating it insists on, and those of its `scope`. */
export async function ruledValues(access: Access, rules: Rules, isNew: boolean): Promise<Row> {
  const { definition } = rules
  const question = isNew ? access.question(definition, rules) : undefined
  const values = {
    ...fixedValues(definition, (question && whereIfAny(question, 'create')) ?? {}),
    ...fixedValues(definition, await access.scopeOf(rules)),
  }
  // A rule about one record's key does not make that the key of every new one.
  if (definition.key.length === 1) delete values[definition.key[0] as string]
  return values
}

/** The schema's fields that write a column or an association: `tag_ids` writes `taggings`, and `author` its foreign key. */
function fieldsBehind({ definition, fields }: Change, name: string): string[] {
  if (fields.has(name)) return [name]
  const writers = [...definition.associations.values()].flatMap((each) => {
    if (each.steps?.[0]?.name === name) return each.foreignKey
    return each.kind === 'belongsTo' && each.foreignKey === name ? each.name : []
  })
  return writers.filter((writer) => fields.has(writer))
}

/** Takes from a nested row what its own controller does not permit, and gives a new one the values of its rules. */
async function confineRow(access: Access, change: Change): Promise<Change> {
  const { definition, record, values, translations = {}, sent = [] } = change
  const rules = access.rulesOf(definition)
  if (!rules || !values) return change
  const names = await writableFieldsOf(access, rules, record)
  const takes = (name: string): boolean =>
    fieldsBehind(change, name).every((field) => names?.includes(field) ?? true)
  const set = isStored(record) ? {} : await ruledValues(access, rules, true)
  const kept = Object.entries(values).map(([name, value]) => [
    name,
    takes(name) ? value : isStored(record) ? undefined : record[name],
  ])
  return {
    ...change,
    set,
    values: { ...Object.fromEntries(kept), ...set },
    sent: sent.filter(takes),
    nested: change.nested.filter(({ association }) => takes(association.name)),
    translations: Object.fromEntries(Object.entries(translations).filter(([name]) => takes(name))),
  }
}

/** What a change newly refers to by a foreign key. Undefined where it leaves the key alone, or the server sets it. */
function newReference(
  { record, fields, values, set = {} }: Change,
  { columns, references }: Reference,
): { field: string; target: Row } | undefined {
  const isNew = (name: string): boolean =>
    values?.[name] !== undefined && !(isStored(record) && keyText(record[name]) === keyText(values[name]))
  const field = columns.findLast((name) => fields.has(name) && !Object.hasOwn(set, name) && isNew(name))
  const next = columns.map((name) => (name in set ? set[name] : isNew(name) ? values?.[name] : record[name]))
  if (field === undefined || next.some((value) => value === null || value === undefined || value === ''))
    return undefined
  return { field, target: Object.fromEntries(references.map((name, index) => [name, next[index]])) }
}

/** Refuses a foreign key that names a hidden record, in the same words as one that names none. */
async function checkReferences(access: Access, root: Change, found: Set<string>): Promise<void> {
  const models = [...access.visit.site.models.values()] as Definition[]
  const references = new Map<Definition, Reference[]>()
  for (const change of changesIn(root)) {
    const { definition, path } = change
    if (!references.has(definition)) references.set(definition, await referencesFrom(definition, models))
    for (const reference of references.get(definition) ?? []) {
      const named = (reference.isDeclared || access.hidesRows) && newReference(change, reference)
      if (!named) continue
      const id = JSON.stringify([definition.name, named.field, Object.values(named.target).map(keyText)])
      if (found.has(id) || (await isVisible(access, reference, named.target))) found.add(id)
      else throw new Refusal(childPath(path, named.field), 'not_a_choice')
    }
  }
}

/** Of several models on the referred table, those with a controller decide. */
async function isVisible(access: Access, { targets }: Reference, values: Row): Promise<boolean> {
  const controlled = targets.filter((target) => access.rulesOf(target))
  for (const target of controlled.length > 0 ? controlled : targets)
    if ((await access.visibleAmong(target, filtersOf(target.name, values)).count()) > 0) return true
  return false
}
