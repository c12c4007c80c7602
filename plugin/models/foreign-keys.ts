import type { ModelStore } from '../stores/model-store.js'
import type { ForeignKey, ReferentialAction } from '../stores/table-catalog.js'
import type { Association, Definition } from './definition.js'

// How tables refer to each other: as the database enforces it, and as models declare it.

/** By database. */
const models = new WeakMap<object, Set<Definition>>()

/** Lets a foreign key that leads to the model's table find the model. */
export function registerModel(definition: Definition): void {
  const { database } = definition.store
  models.set(database, (models.get(database) ?? new Set()).add(definition))
}

/** Of several with one name, the one that was defined last. */
async function modelsOn(store: ModelStore): Promise<Definition[]> {
  const table = await store.tableId()
  const found = new Map<string, Definition>()
  for (const definition of models.get(store.database) ?? [])
    if ((await definition.store.tableId()) === table) found.set(definition.name, definition)
  return [...found.values()]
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

/** A table whose rows refer to those of another. */
export interface Dependent extends Table, Pick<ForeignKey, 'columns' | 'references'> {
  /** `unknown` for an association without a constraint that the store knows of. A trigger may still delete its rows. */
  readonly onDelete: ReferentialAction | 'unknown'
  readonly onUpdate: ReferentialAction
  /** Whether its rows are nested in the other's schema, or link it to others. */
  readonly isPart: boolean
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
    dependents.push({ ...key, store: model?.store ?? key.store, definition: model, isPart })
  }
  for (const { target, foreignKey, references, isPart } of declared) {
    const columns = { columns: [foreignKey], references: [references] }
    const actions = { onDelete: 'unknown', onUpdate: 'restrict' } as const
    dependents.push({ store: target.store, definition: target, ...columns, ...actions, isPart })
  }
  return dependents
}

/** Whether a model must learn of each row that changes: for its hooks, or to delete the row's files. */
export function isWatched({ options, attachments }: Definition): boolean {
  return Boolean(options.afterWrite ?? options.afterCommit) || attachments.size > 0
}
