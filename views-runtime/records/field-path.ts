import { type AssociationDescription, associationThrough, holdsMany, type ModelDescription } from './model.js'

/** `title`, `author`, `author.name` or `comments_count`, as seen from a model. */
export interface FieldPath<Association extends AssociationDescription = AssociationDescription> {
  /** The associations that it goes through, with the one that it ends in or counts. */
  readonly via: readonly Association[]
  /** Whatever is no association or count is taken for a column of the last model. */
  readonly end: 'column' | 'association' | 'count'
  /** The name of that column, or else the path's last part. */
  readonly name: string
}

type Walked<Association> = Pick<ModelDescription, 'hasColumn'> & {
  readonly associations?: ReadonlyMap<string, Association>
}

/** The association whose records `comments_count` counts. */
export function countedBy<Association extends AssociationDescription>(
  model: Walked<Association>,
  name: string,
): Association | undefined {
  const association = name.endsWith('_count') ? model.associations?.get(name.slice(0, -6)) : undefined
  return association && holdsMany(association) && !model.hasColumn(name) ? association : undefined
}

/** A column wins over any other reading of its name. `tag_ids` is the key of `tags`. */
export function readFieldPath<Association extends AssociationDescription>(
  model: Walked<Association>,
  name: string,
): FieldPath<Association> {
  const named = model.associations?.get(name)
  if (named) return { via: [named], end: 'association', name }
  const counted = countedBy(model, name)
  if (counted) return { via: [counted], end: 'count', name }
  const listed = associationThrough(model, name)
  if (listed?.kind === 'through') return { via: [listed], end: 'column', name: listed.references }
  const dot = name.indexOf('.')
  const first = dot < 0 || model.hasColumn(name) ? undefined : model.associations?.get(name.slice(0, dot))
  if (!first) return { via: [], end: 'column', name }
  const rest = readFieldPath(first.target as Walked<Association>, name.slice(dot + 1))
  return { ...rest, via: [first, ...rest.via] }
}

/** `author.name` is `author_name` in a query string and in the key of a text. */
export function searchName(path: string): string {
  return path.replaceAll('.', '_')
}
