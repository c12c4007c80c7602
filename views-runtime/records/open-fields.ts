import { readFieldPath } from './field-path.js'
import { type AssociationDescription, isChosen, type ModelDescription } from './model.js'

/** By resource, the fields that may be shown. A resource without an entry shows all. An entry under a `listKey` closes that list. */
export type OpenFields = ReadonlyMap<string, ReadonlySet<string>>

export function listKey(owner: ModelDescription, { name }: AssociationDescription): string {
  return `${owner.name}.${name}`
}

/** Whether a field path may be shown, searched, sorted by and exported. A key always may: it stands in every link. */
export function isOpen(
  open: OpenFields | undefined,
  model: ModelDescription | undefined,
  path: string,
): boolean {
  if (open === undefined || model === undefined) return true
  const names = open.get(model.name)
  const [first] = readFieldPath(model, path).via
  if (first && open.has(listKey(model, first))) return false
  const spellings = first ? [path, first.name, isChosen(first) ? first.foreignKey : path] : [path]
  // A foreign key and its association tell the same.
  for (const association of model.associations?.values() ?? [])
    if (isChosen(association) && association.foreignKey === path) spellings.push(association.name)
  if (names && !model.key.includes(path) && !spellings.some((name) => names.has(name))) return false
  const goesOn = first !== undefined && path.startsWith(`${first.name}.`)
  return !goesOn || isOpen(open, first.target, path.slice(first.name.length + 1))
}
