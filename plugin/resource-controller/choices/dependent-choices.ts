import { isDeepStrictEqual } from 'node:util'
import { childPath } from '../../../views-runtime/fields/form-errors.js'
import { fieldTypeOf } from '../../../views-runtime/fields/types/registry.js'
import { decimalMark } from '../../../views-runtime/fields/values/numbers.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { collectionWith, type FormLevel } from '../../../views-runtime/forms/collections.js'
import { keyOf, keyText } from '../../../views-runtime/records/key.js'
import { isChosen } from '../../../views-runtime/records/model.js'
import { fieldContext } from '../../../views-runtime/texts/field-context.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { type Association, nestedAssociations } from '../../models/definition.js'
import { linkedRecords } from '../../models/reading/linked-records.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { holds, isStored } from '../../models/records.js'
import type { Change, FormRecord } from '../../models/writing/change.js'
import type { Row } from '../../stores/store.js'
import { InvalidResourceController } from '../errors.js'
import type { Exchange } from '../exchange.js'
import type { ChoiceSource, ChoiceSources, Dependency, Fields } from './choice-sources.js'

// Choices whose `where` is a function of other fields: `{ where: ({ country }) => ({ country }) }`.

/** A record, or a row in it, with the values that it is about to get. */
export interface Level extends Omit<FormRecord, 'path'> {
  /** Undefined for a value that stays as it is. */
  edited(name: string): unknown
}

/**
 * Runs a `where` on some levels, the innermost first. A name means the innermost field that has it.
 * `names` are those that it has read, which is how a form learns what to watch.
 */
export function evaluate(
  dependency: Dependency,
  levels: readonly Level[],
): { where: unknown; names: string[] } {
  const names = new Set<string>()
  function get(_target: object, name: string | symbol): unknown {
    if (typeof name === 'symbol') return undefined
    const level = levels.find(({ definition, fields }) => fields.has(name) || definition.hasColumn(name))
    if (!level) {
      const advice = didYouMean(
        name,
        levels.flatMap(({ fields }) => [...fields.keys()]),
      )
      const problem = `a "where" in its collections reads "${name}", which is no field.${advice}`
      throw new InvalidResourceController(levels.at(-1)?.definition.name ?? '', problem)
    }
    names.add(name)
    const edited = level.edited(name)
    const value = edited === undefined ? level.record[name] : edited
    return value === '' ? null : (value ?? null)
  }
  const where = dependency.where(new Proxy({}, { get }))
  return { where, names: [...names] }
}

/** Whether the edits lead to other choices than the stored values do. */
function changesChoices(dependency: Dependency, levels: readonly Level[]): boolean {
  const stored = levels.map((level) => ({ ...level, edited: () => undefined }))
  return !isDeepStrictEqual(evaluate(dependency, levels).where, evaluate(dependency, stored).where)
}

const identityOf = (form: readonly FormLevel[]): string =>
  form
    .slice(0, -1)
    .map(({ object }) => (isStored(object) ? keyOf(object) : ''))
    .join('/')

/**
 * One such field in one form. Only the view knows which rows it shows, and it cannot wait for a query. So the page is
 * rendered twice: the first time notes the choices that are wanted, and `load` reads them.
 */
export class DependentField {
  readonly #exchange: Exchange
  readonly #dependency: Dependency
  /** From the field's own record outwards. */
  readonly #shapes: Pick<Level, 'definition' | 'fields'>[]
  readonly #wanted = new Map<ChoiceSource, readonly unknown[] | undefined>()
  /** The records around each control that has been rendered, by the keys of its rows. */
  readonly #shown = new Map<string, readonly FormLevel[]>()

  /** `fields` are those that the form may write. What a client sends for any other counts for nothing. */
  constructor(exchange: Exchange, dependency: Dependency, fields: Fields, path: string) {
    this.#exchange = exchange
    this.#dependency = dependency
    let shape = { definition: exchange.definition, fields }
    this.#shapes = [shape]
    for (const name of path.split('.').slice(0, -1)) {
      const rows = nestedAssociations(shape.definition, shape.fields).find((each) => each.name === name)
      if (rows) shape = { definition: rows.target, fields: rows.fields }
      this.#shapes.unshift(shape)
    }
  }

  #levels(form: readonly FormLevel[]): Level[] {
    const { visit, place, scope } = this.#exchange
    return this.#shapes.map(({ definition, fields }, depth) => ({
      definition,
      fields,
      // The form of an action has no record of its own.
      record: ((depth === this.#shapes.length - 1 && scope.record) || form[depth]?.object || {}) as Row,
      edited(name) {
        const [field, typed] = [fields.get(name), submittedValue(form[depth]?.typed, name)]
        if (!field || typed === undefined) return undefined
        if (typeof typed !== 'string') return typeof typed === 'object' ? null : typed
        if (typed.trim() === '') return null
        const context = { ...fieldContext(visit, place, name, field), mark: decimalMark(visit.language.tag) }
        const reading = fieldTypeOf(field).read(typed, context)
        return 'value' in reading ? reading.value : null
      },
    }))
  }

  sourceFor(form: readonly FormLevel[]): ChoiceSource {
    return this.#dependency.narrowed(evaluate(this.#dependency, this.#levels(form)).where)
  }

  /** The collection of the field. `url` answers the browser script. */
  collection(url: string | undefined): readonly unknown[] {
    return collectionWith([], {
      narrow: (form) => {
        const levels = this.#levels(form)
        const { where, names } = evaluate(this.#dependency, levels)
        const source = this.#dependency.narrowed(where)
        const row = identityOf(form)
        this.#shown.set(row, form)
        this.#wanted.set(source, this.#wanted.get(source))
        const keepsSaved = !changesChoices(this.#dependency, levels)
        return { choices: this.#wanted.get(source) ?? [], dependence: { url, row, names, keepsSaved } }
      },
    })
  }

  async load(collectionOf: (source: ChoiceSource) => Promise<readonly unknown[]>): Promise<void> {
    for (const source of this.#wanted.keys()) this.#wanted.set(source, await collectionOf(source))
  }

  /** The choices of one control for the values that the browser script has sent. Undefined where the page has no such control. */
  asked(row: unknown, typed: unknown): { source: ChoiceSource; names: string[] } | undefined {
    const form = this.#shown.get(String(row ?? ''))?.map(({ object }) => ({ object, typed }))
    if (!form) return undefined
    const { where, names } = evaluate(this.#dependency, this.#levels(form))
    return { source: this.#dependency.narrowed(where), names }
  }
}

/** The ids that a many-to-many keeps through a change, and those that it gains. */
async function linksAfter(
  { visit }: Exchange,
  { record, nested }: Change,
  association: Association,
  withKept: boolean,
): Promise<unknown[]> {
  const { links, changes = [] } = nested.find((each) => each.links?.field === association.foreignKey) ?? {}
  const removed = new Set(
    changes.flatMap((link) => (link.values ? [] : keyText(link.record[links?.column ?? '']))),
  )
  const linked =
    withKept && isStored(record)
      ? await (await linkedRecords(visit.access, association, record)).records({})
      : []
  const kept = linked.map((each) => each[association.references]).filter((id) => !removed.has(keyText(id)))
  return [...kept, ...(links?.added ?? [])]
}

/** A change's rows, and those that it leaves alone but which may depend on what it changes. */
async function rowsAfter(exchange: Exchange, change: Change, mayDepend: boolean): Promise<Change[]> {
  const { definition, record, nested, path } = change
  const rows = nested.flatMap(({ links, changes }) => (links ? [] : changes))
  const associations = mayDepend && isStored(record) ? nestedAssociations(definition, change.fields) : []
  for (const { name, target, fields } of associations) {
    if (!holds(record, name)) await loadAssociations(exchange.visit.access, definition, [record], [name])
    const sent = new Set(
      nested.find((each) => each.association.name === name)?.changes.map((row) => keyOf(row.record)),
    )
    const held = record[name] as Row | Row[] | null
    for (const [index, row] of [held ?? []].flat().entries()) {
      const at = childPath(path, Array.isArray(held) ? childPath(name, index) : name)
      if (!sent.has(keyOf(row)))
        rows.push({ definition: target, fields, path: at, record: row, values: {}, nested: [] })
    }
  }
  return rows
}

/** Calls `require` for each value that has to be among some choices: one that is new, or one whose choices the change alters. */
export async function findDependentValues(
  exchange: Exchange,
  sources: ChoiceSources,
  change: Change,
  require: (source: ChoiceSource, path: string, value: unknown) => void,
  outer: readonly Level[] = [],
): Promise<void> {
  const { definition, fields, record, values, set = {} } = change
  if (!values) return
  const edits = { ...values, ...set }
  const levels = [
    { definition, fields, record, edited: (name: string) => submittedValue(edits, name) },
    ...outer,
  ]
  for (const association of [...definition.associations.values()].filter(isChosen)) {
    const name = association.foreignKey
    if (!fields.has(name) || Object.hasOwn(set, name)) continue
    const path = childPath(change.path, name)
    const dependency = (await sources.of(path.replace(/\.\d+(?=\.)/g, ''), association))?.dependency
    if (!dependency) continue
    const isAffected = !isStored(record) || changesChoices(dependency, levels)
    const value = Object.hasOwn(values, name) ? values[name] : record[name]
    const isNew = (each: unknown): boolean => isAffected || keyText(each) !== keyText(record[name])
    const chosen =
      association.kind === 'through'
        ? await linksAfter(exchange, change, association, isAffected)
        : [value ?? []].flat().filter(isNew)
    const source = dependency.narrowed(evaluate(dependency, levels).where)
    for (const each of chosen) require(source, path, each)
  }
  const mayDepend =
    outer.length > 0 || Object.keys(edits).some((name) => !isDeepStrictEqual(edits[name], record[name]))
  for (const row of await rowsAfter(exchange, change, mayDepend))
    await findDependentValues(exchange, sources, row, require, levels)
}
