import { type AssociationDescription, isChosen, type ModelDescription, readFieldPath } from './model.js'

/** Says whether a field is open, given all the names that stand for it: `['author_id', 'author']`. */
export type FieldTest = (spellings: readonly string[]) => boolean

/** By resource, the fields that may be shown. A resource without an entry shows all. An entry under a `listKey` closes that list. */
export type OpenFields = ReadonlyMap<string, FieldTest>

export function listKey(owner: ModelDescription, { name }: AssociationDescription): string {
  return `${owner.name}.${name}`
}

/** A path, and what it starts with. A foreign key and its association tell the same. */
export function spellingsOf(model: ModelDescription, path: string): string[] {
  const [first] = readFieldPath(model, path).via
  const spellings = first ? [path, first.name, isChosen(first) ? first.foreignKey : path] : [path]
  for (const association of model.associations?.values() ?? [])
    if (isChosen(association) && association.foreignKey === path) spellings.push(association.name)
  return spellings
}

/** Whether a field path may be shown, searched, sorted by and exported. A key always may: it stands in every link. */
export function isOpen(
  open: OpenFields | undefined,
  model: ModelDescription | undefined,
  path: string,
): boolean {
  if (open === undefined || model === undefined) return true
  const [first] = readFieldPath(model, path).via
  if (first && open.has(listKey(model, first))) return false
  if (!model.key.includes(path) && open.get(model.name)?.(spellingsOf(model, path)) === false) return false
  const goesOn = first !== undefined && path.startsWith(`${first.name}.`)
  return !goesOn || isOpen(open, first.target, path.slice(first.name.length + 1))
}
