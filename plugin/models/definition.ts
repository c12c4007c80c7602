import type { Field } from '../../views-runtime/fields/field.js'
import {
  type AssociationDescription,
  type ModelDescription,
  modelOf,
} from '../../views-runtime/records/model.js'
import type { ModelStore } from '../stores/model-store.js'
import type { Row } from '../stores/store.js'
import type { AttachmentDisk, BelongsTo, HasMany, HasOne, ModelOptions, Order } from './model-options.js'

export interface Association extends AssociationDescription {
  readonly target: Definition
  readonly order?: Order
  /** Of `through`: the association to the rows in between, and theirs that leads on. */
  readonly steps?: readonly [Association, Association]
  /** The other model's `belongsTo` that leads back. */
  readonly inverse?: string
  /** Whether its rows are parts of the owner: they are nested in its schema, or link it to others. */
  readonly isPart: boolean
  /** Whether it finds a trashed record too, as the one that a record belongs to. */
  readonly reachesTrash?: boolean
}

/** All that is known of a model, without the types of its records. */
export interface Definition extends ModelDescription {
  readonly options: ModelOptions<unknown, Row, BelongsTo, HasMany, Row, HasOne>
  /** What pages show: the schema's fields, and the further columns that `readOnly` names. */
  readonly fields: ReadonlyMap<string, Field>
  readonly schemaFields: ReadonlyMap<string, Field>
  /** Whether none of its records can be written. Of a view, that is known after the first query. */
  readonly isReadOnly: boolean
  readonly store: ModelStore
  /** Undefined stands for the local disk. */
  readonly attachments: ReadonlyMap<string, AttachmentDisk | undefined>
  /** That of its records. */
  readonly prototype: object
  /** Resolved at first use, when all the models are defined. */
  readonly associations: ReadonlyMap<string, Association>
}

/** The definition behind a model or one of its records. */
export function definitionOf(value: unknown): Definition | undefined {
  return typeof value === 'object' && value !== null ? (modelOf(value) as Definition | undefined) : undefined
}

/** An association that a schema lists, with the fields that a form may write to each of its rows. */
export type NestedAssociation = Association & { readonly fields: ReadonlyMap<string, Field> }

export function nestedAssociations(
  definition: Definition,
  fields: ReadonlyMap<string, Field>,
): NestedAssociation[] {
  const nested: NestedAssociation[] = []
  for (const association of definition.associations.values()) {
    const field = fields.get(association.name)
    if (field)
      nested.push({ ...association, isPart: true, fields: (field.items ?? field).fields ?? new Map() })
  }
  return nested
}
