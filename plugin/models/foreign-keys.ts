import type { ModelStore } from '../stores/model-store.js'
import type { ForeignKey, ReferentialAction } from '../stores/table-catalog.js'
import type { Association, Definition } from './definition.js'
import { tableFacts, timestampNames } from './table-facts.js'
import { isWatched } from './watchers.js'

// How tables refer to each other: as the database enforces it, and as models declare it.

/** By database, its models, and once they have been asked for, the same by table and name. */
const registries = new WeakMap<
  object,
  { all: Definition[]; byTable?: Map<string, Map<string, Definition>> }
>()

/** Lets a foreign key that leads to the model's table find the model. */
export function registerModel(definition: Definition): void {
  const { database } = definition.store
  const all = registries.get(database)?.all ?? []
  all.push(definition)
  registries.set(database, { all })
}

/** Of several with one name, the one that was defined last. */
async function modelsOn(store: ModelStore): Promise<Definition[]> {
  const registry = registries.get(store.database) ?? { all: [] }
  const table = await store.tableId()
  // A table that is made after the first question gets another id.
  if (!registry.byTable?.has(table)) {
    const byTable = new Map(
      [...(registry.byTable?.keys() ?? []), table].map((id) => [id, new Map<string, Definition>()]),
    )
    for (const definition of registry.all) {
      const id = await definition.store.tableId()
      byTable.set(id, (byTable.get(id) ?? new Map()).set(definition.name, definition))
    }
    registry.byTable = byTable
  }
  return [...(registry.byTable.get(table)?.values() ?? [])]
}

const ownsRows = ({ kind }: Association): boolean => kind === 'hasMany' || kind === 'hasOne'

/** Columns of a model that name a row of another. */
export interface Reference extends Pick<ForeignKey, 'columns' | 'references'> {
  /** The models on the other table. */
  readonly targets: readonly Definition[]
  /** Whether a `belongsTo` declares it. */
  readonly isDeclared?: boolean
}

/** Those that lead to a model: by a `belongsTo`, by a `hasMany` or `hasOne` of one of `others`, or by a constraint. */
export async function referencesFrom(
  definition: Definition,
  others: Iterable<Definition>,
): Promise<Reference[]> {
  const found = new Map<string, Reference>()
  function add(reference: Reference): void {
    const name = reference.columns.join()
    if (!found.has(name) && reference.targets.length > 0) found.set(name, reference)
  }
  for (const { kind, foreignKey, references, target } of definition.associations.values()) {
    if (kind === 'belongsTo')
      add({ columns: [foreignKey], references: [references], targets: [target], isDeclared: true })
  }
  for (const owner of others)
    for (const { target, foreignKey, references } of [...owner.associations.values()].filter(ownsRows))
      if (target === definition) add({ columns: [foreignKey], references: [references], targets: [owner] })
  for (const { store, columns, references } of await definition.store.foreignKeys())
    add({ columns, references, targets: await modelsOn(store) })
  return [...found.values()]
}

export interface Table {
  readonly store: ModelStore
  /** Undefined where no model stands on it. */
  readonly definition: Definition | undefined
}

/** That of its resource, or else of the table without its schema. */
export function nameOf({ store, definition }: Table): string {
  return definition?.name ?? store.tableName.replace(/^.*\./, '')
}

/** A table whose rows refer to those of another. */
export interface Dependent extends Table, Pick<ForeignKey, 'columns' | 'references'> {
  /** `unknown` for an association without a constraint that the store knows of. A trigger may still delete its rows. */
  readonly onDelete: ForeignKey['onDelete'] | 'unknown'
  readonly onUpdate: ReferentialAction
  /** All the models on its table. */
  readonly models: readonly Definition[]
  /** Whether its rows are nested in the other's schema, or link it to others. */
  readonly isPart: boolean
  /** Whether they are the links of its many-to-many, which go with it whatever the foreign key says. */
  readonly isLink: boolean
}

/** Rows in between are mere links where a form chooses them by ids, or where they hold nothing of their own. */
async function holdsLinks(owner: Definition | undefined, association: Association): Promise<boolean> {
  for (const { steps, foreignKey } of owner?.associations.values() ?? []) {
    const [via, source] = steps ?? []
    if (via?.name !== association.name || via.kind !== 'hasMany' || source?.kind !== 'belongsTo') continue
    const bookkeeping = [...via.target.key, via.foreignKey, source.foreignKey, ...timestampNames]
    const { columns, isReadOnly } = await tableFacts(via.target)
    // They must go in their record's transaction.
    if (
      isReadOnly ||
      via.target.options.readOnly === true ||
      via.target.store.database !== owner?.store.database
    )
      return false
    if (owner?.fields.has(foreignKey) || [...columns.keys()].every((name) => bookkeeping.includes(name)))
      return true
  }
  return false
}

export async function dependentsOf({ store, definition }: Table): Promise<Dependent[]> {
  const declared = new Set([...(definition?.associations.values() ?? [])].filter(ownsRows))
  const dependents: Dependent[] = []
  for (const key of await store.referrers()) {
    const candidates = await modelsOn(key.store)
    const own = [...declared].filter(
      ({ target, foreignKey }) => candidates.includes(target) && key.columns.join() === foreignKey,
    )
    for (const association of own) declared.delete(association)
    const model = own[0]?.target ?? candidates.find(isWatched) ?? candidates[0]
    const isPart = own.some((association) => association.isPart)
    const isLink = own[0] !== undefined && (await holdsLinks(definition, own[0]))
    dependents.push({
      ...key,
      store: model?.store ?? key.store,
      definition: model,
      models: candidates,
      isPart,
      isLink,
    })
  }
  for (const association of declared) {
    const { target, foreignKey, references, isPart } = association
    const isLink = await holdsLinks(definition, association)
    const columns = { columns: [foreignKey], references: [references] }
    const actions = { onDelete: 'unknown', onUpdate: 'restrict' } as const
    dependents.push({
      store: target.store,
      definition: target,
      models: [target],
      ...columns,
      ...actions,
      isPart,
      isLink,
    })
  }
  return dependents
}

/** The `belongsTo` of a model's rows to each parent in whose schema they are nested. */
export function nestingParents(definition: Definition): Association[] {
  return [...definition.associations.values()].filter(
    ({ kind, name, target }) =>
      kind === 'belongsTo' &&
      [...target.associations.values()].some(
        (rows) => rows.target === definition && rows.inverse === name && target.fields.has(rows.name),
      ),
  )
}
