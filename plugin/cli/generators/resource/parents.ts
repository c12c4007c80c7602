import type { ObjectExpression, Span } from 'oxc-parser'
import type { Site } from '../../../../views-runtime/core/site.js'
import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import { readColumns } from '../../catalog/read-database.js'
import { addImport, appendItem } from '../../code/edit-source.js'
import { importLine, list, quote } from '../../code/expressions.js'
import { findModelFile, type ModelFile, readModelFile } from '../../code/model-file.js'
import { firstFree, type GeneratedNames, resourceNames } from '../../code/names.js'
import type { Changes } from '../../code/write-files.js'
import { descendantsOf, nameOf, propertiesOf } from '../../sources/syntax.js'
import { InvalidProjectError, UsageError } from '../../terminal/errors.js'
import { type ArgumentType, type AskedField, type FieldArgument, keyTypes, type Parent } from './fields.js'
import { migrationOf } from './migrations.js'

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
function hasGeneratedKey({ table, key }: Parent): boolean {
  return (
    key === 'id' &&
    /addColumn\(['"]id['"], (?:types\.id\b|[^,]*['"](?:integer|serial)['"])/.test(migrationOf(table) ?? '')
  )
}

async function keyTypesOf(parents: readonly Parent[]): Promise<Map<string, ArgumentType>> {
  const columns = parents.length > 0 ? await readColumns(parents.map(({ table }) => table)) : undefined
  return new Map(
    parents.map(({ resource, table, key }): [string, ArgumentType] => {
      const {
        storage = 'other',
        bits,
        referringType,
      } = columns?.get(table)?.find(({ name }) => name === key) ?? {}
      const exact = referringType && { column: `sql.raw(${quote(referringType)})` }
      if (storage === 'integer')
        return [resource, { ...(bits === 64 ? keyTypes.bigint : keyTypes.integer), ...exact }]
      if (storage === 'uuid' || storage === 'text') return [resource, { ...keyTypes[storage], ...exact }]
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
  const types = await keyTypesOf(parents.filter((parent) => parent !== itself && !hasGeneratedKey(parent)))
  return fields.map((field) => ({
    ...field,
    ...(field.association && types.get(field.association.parent.resource)),
  }))
}

/** The `hasMany` at the other end of a `references`. */
interface Inverse {
  /** The resource of the model that gets it. */
  readonly owner: string
  /** `books: () => Book` */
  readonly entry: string
}

/** The `hasMany` entries that the parent models lack, under names that are free there. */
export function inversesOf(
  site: Site,
  { resource, model }: GeneratedNames,
  fields: readonly FieldArgument[],
): Inverse[] {
  return fields.flatMap(({ name: foreignKey, association }) => {
    if (!association) return []
    const owner = association.parent.resource
    const isOwn = owner === resource
    const parent = isOwn ? undefined : site.models.get(owner)
    const existing = [...(parent?.associations?.values() ?? [])]
    const isThere = existing.some(
      (each) => each.kind === 'hasMany' && each.target.name === resource && each.foreignKey === foreignKey,
    )
    if (isThere) return []

    const isOnly = fields.filter((other) => other.association?.parent.resource === owner).length === 1
    const isNamesake = association.name === site.inflector.singular(owner)
    const plain = isOwn ? association.name === 'parent' && 'children' : (isOnly || isNamesake) && resource
    const taken = isOwn
      ? fields.flatMap((field) => [field.name, field.association?.name])
      : [...existing.map(({ name }) => name), ...(parent?.schema.fields?.keys() ?? [])]
    const candidates = [...(plain ? [plain] : []), `${resource}_by_${association.name.replace(/_by$/, '')}`]
    const name = firstFree(candidates, (each) => !taken.includes(each))
    const isFound = isOnly && isNamesake
    const target = isFound ? `() => ${model}` : `{ model: () => ${model}, foreignKey: '${foreignKey}' }`
    return { owner, entry: `${name}: ${target}` }
  })
}

/** A one-line `hasMany` is formatted again, so that it wraps once it gets too long. */
function appendEntry(source: string, hasMany: ObjectExpression, entry: string): string {
  const textOf = ({ start, end }: Span): string => source.slice(start, end)
  if (/\n|\/\*/.test(textOf(hasMany)) || source.includes('\r\n')) return appendItem(source, hasMany, entry)
  const option = list('hasMany: {', [...hasMany.properties.map(textOf), entry], '}')
  const literal = option.slice(option.indexOf('{')).replaceAll('\n', '\n  ')
  return source.slice(0, hasMany.start) + literal + source.slice(hasMany.end)
}

/** Undefined where the file's `hasMany` is not written out, or the model's name means something else there. */
function withEntry(file: ModelFile, entry: string, model: string, path: string): string | undefined {
  const { source, options, program } = file
  const hasMany = propertiesOf(options).get('hasMany')
  const isOpaque = hasMany
    ? hasMany.type !== 'ObjectExpression'
    : options.properties.some(({ type }) => type === 'SpreadElement')
  const line = importLine(model, path, file.path)
  const isImported = file.path === path || source.replaceAll('"', "'").includes(line)
  const isUsed = descendantsOf(program).some((node) => node.type === 'Identifier' && nameOf(node) === model)
  if (isOpaque || (isUsed && !isImported)) return undefined

  const changed =
    hasMany?.type === 'ObjectExpression'
      ? appendEntry(source, hasMany, entry)
      : appendItem(source, options, `hasMany: { ${entry} }`)
  return isImported ? changed : addImport(changed, line)
}

/** The parents' files with their new `hasMany`, and what must be added by hand to a file of an unusual shape. */
export function parentFiles({ singular, model }: GeneratedNames, inverses: readonly Inverse[]): Changes {
  const files: Record<string, string> = {}
  const notes: string[] = []
  for (const { owner, entry } of inverses) {
    const { path, source } = findModelFile(owner) as ModelFile
    const file = readModelFile(owner, path, files[path] ?? source)
    const changed = file && withEntry(file, entry, model, `app/models/${singular}.ts`)
    if (changed) files[path] = changed
    else notes.push(`Add this to the hasMany of ${owner}, in ${path}: ${entry}`)
  }
  return { files, notes }
}
