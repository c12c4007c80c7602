import type { CatalogColumn, CatalogTable, Omission } from '../../../catalog/catalog.js'
import type { GeneratedNames } from '../../../code/resource-names.js'

/** What a model makes of its table's columns. */
export interface TablePlan {
  readonly table: CatalogTable
  readonly names: GeneratedNames
  /** Empty where its rows can only be listed. */
  readonly key: readonly string[]
  /** The columns that its schema lists. */
  readonly fields: readonly CatalogColumn[]
  /** The columns that the model fills with the time of a save. Undefined where it must not try. */
  readonly timestamps: readonly string[] | undefined
  readonly isReadOnly: boolean
  readonly canCreate: boolean
  readonly omissions: readonly Omission[]
}

/** A foreign key of one column, between two tables that have models. */
export interface Link {
  readonly child: TablePlan
  readonly parent: TablePlan
  readonly foreignKey: string
  readonly references: string
}

export interface AssociationPlan {
  readonly name: string
  readonly target: GeneratedNames
  /** Each only where the model would not find it by itself. */
  readonly foreignKey?: string
  readonly references?: string
  readonly through?: string
  readonly source?: string
}

/** The field in which a form chooses the records of a many-to-many. */
export interface IdsPlan {
  readonly name: string
  /** The column that an id is a value of. */
  readonly column: CatalogColumn
}

export interface ResourcePlan extends TablePlan {
  readonly belongsTo: readonly AssociationPlan[]
  readonly hasMany: readonly AssociationPlan[]
  readonly searchable: readonly string[]
  readonly ids: readonly IdsPlan[]
  /** Whether its rows do nothing but link two others. */
  readonly isJoin: boolean
}
