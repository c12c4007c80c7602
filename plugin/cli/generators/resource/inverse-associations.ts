import type { ObjectExpression, Span } from 'oxc-parser'
import type { Site } from '../../../../views-runtime/core/site.js'
import { appendItem } from '../../code/append-item.js'
import { list } from '../../code/expressions.js'
import { importLine } from '../../code/import-line.js'
import { findModelFile, type ModelFile, readModelFile } from '../../code/model-file.js'
import type { GeneratedNames } from '../../code/resource-names.js'
import { firstFree } from '../../code/words.js'
import type { Files } from '../../code/write-files.js'
import { descendantsOf, nameOf, propertiesOf } from '../../sources/syntax.js'
import type { FieldArgument } from './fields.js'

/** The `hasMany` at the other end of a `references`. */
interface Inverse {
  /** The resource of the model that gets it. */
  readonly owner: string
  /** `books: () => Book` */
  readonly entry: string
}

/** Those that the parents lack, under names that they have not used. */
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

/** A list on one line is laid out anew, so that the line does not grow without end. */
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
  if (isImported) return changed
  const end =
    program.body.findLast(({ type, end }) => type === 'ImportDeclaration' && end < options.start)?.end ?? 0
  return changed.slice(0, end) + (source.includes('\r\n') ? '\r\n' : '\n') + line + changed.slice(end)
}

/** The parents' files with their new `hasMany`, and what must be added by hand to a file of an unusual shape. */
export function parentFiles(
  { singular, model }: GeneratedNames,
  inverses: readonly Inverse[],
): { files: Files; leftToDo: string[] } {
  const files: Record<string, string> = {}
  const leftToDo: string[] = []
  for (const { owner, entry } of inverses) {
    const { path, source } = findModelFile(owner) as ModelFile
    const file = readModelFile(owner, path, files[path] ?? source)
    const changed = file && withEntry(file, entry, model, `app/models/${singular}.ts`)
    if (changed) files[path] = changed
    else leftToDo.push(`Add this to the hasMany of ${owner}, in ${path}: ${entry}`)
  }
  return { files, leftToDo }
}
