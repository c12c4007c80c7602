import type { Site } from '../../../../views-runtime/core/site.js'
import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import { readColumns } from '../../catalog/read-database.js'
import { findModelFile } from '../../code/model-file.js'
import { type GeneratedNames, resourceNames } from '../../code/resource-names.js'
import { InvalidProjectError, UsageError } from '../../terminal/errors.js'
import { type ArgumentType, keyTypes } from './field-types.js'
import type { AskedField, FieldArgument } from './fields.js'
import { migrationOf } from './migrations.js'

/** The model that a foreign key refers to. */
export interface Parent {
  readonly resource: string
  /** The name of its export, and its file. */
  readonly model: string
  readonly path: string
  readonly table: string
  readonly key: string
}

function findParent(site: Site, { name, target }: NonNullable<AskedField['association']>): Parent {
  const resource = site.models.has(target) ? target : resourceNames(target, site.inflector).resource
  const description = site.models.get(resource)
  if (!description) {
    const advice = didYouMean(resource, site.models.keys()) || didYouMean(target, ['optional', 'unique'])
    throw new UsageError(
      `${name} refers to ${resource}, which has no model.${advice} Generate that first, or name another resource: ${name}:references:users.`,
    )
  }
  const [key, ...further] = description.key
  if (key === undefined || further.length > 0)
    throw new UsageError(`${name} cannot refer to ${resource}, whose key is not one column.`)
  const file = findModelFile(resource)
  if (file?.table === undefined) {
    throw new InvalidProjectError(
      `The table of ${resource} is unknown, because no file in app/models exports defineModel('${resource}', { store: kyselyStore(db, '...') }). Write ${name}_id:integer, and add the association by hand.`,
    )
  }
  return { resource, model: file.model, path: file.path, table: file.table, key }
}

/** A generated migration may not have run yet, so the database is asked only about other tables. */
function isCounted({ table, key }: Parent): boolean {
  return (
    key === 'id' && /addColumn\(['"]id['"], [^,]*['"](?:integer|serial)['"]/.test(migrationOf(table) ?? '')
  )
}

async function keyTypesOf(parents: readonly Parent[]): Promise<Map<string, ArgumentType>> {
  const columns = parents.length > 0 ? await readColumns(parents.map(({ table }) => table)) : undefined
  return new Map(
    parents.map(({ resource, table, key }): [string, ArgumentType] => {
      const { storage = 'other', bits } = columns?.get(table)?.find(({ name }) => name === key) ?? {}
      if (storage === 'integer') return [resource, bits === 64 ? keyTypes.bigint : keyTypes.integer]
      if (storage === 'uuid' || storage === 'text') return [resource, keyTypes[storage]]
      throw new UsageError(
        `A field can refer to an integer, a uuid or a text, and ${table}.${key} is none of them.`,
      )
    }),
  )
}

/** Gives each `references` its parent, and the type of that one's key. */
export async function withParents(
  site: Site,
  own: GeneratedNames,
  asked: readonly AskedField[],
): Promise<FieldArgument[]> {
  const { resource, singular, model } = own
  const itself: Parent = { resource, model, path: `app/models/${singular}.ts`, table: resource, key: 'id' }
  const fields = asked.map(({ association, ...field }): FieldArgument => {
    if (!association) return field
    const isOwn = resourceNames(association.target, site.inflector).resource === resource
    const parent = isOwn ? itself : findParent(site, association)
    // The first row has no other to refer to.
    return { ...field, isOptional: field.isOptional || isOwn, association: { ...association, parent } }
  })
  const parents = fields.flatMap(({ association }) => association?.parent ?? [])
  const types = await keyTypesOf(parents.filter((parent) => parent !== itself && !isCounted(parent)))
  return fields.map((field) => ({
    ...field,
    ...(field.association && types.get(field.association.parent.resource)),
  }))
}
