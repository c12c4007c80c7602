import { camelize, createInflector } from '../../../views-runtime/words/inflector.js'
import { type Association, type Definition, definitionOf } from '../definition.js'
import { InvalidModel } from '../errors.js'
import type { HasManyOptions, ModelReference } from '../model-options.js'

type Declared = ModelReference | HasManyOptions

const inflector = createInflector()

function optionsOf(declared: Declared): HasManyOptions {
  return typeof declared === 'function' ? { model: declared } : declared
}

function targetOf(owner: Definition, name: string, declared: Declared): Definition {
  const reference = optionsOf(declared)?.model
  const target = typeof reference === 'function' ? definitionOf(reference()) : undefined
  if (target) return target
  throw new InvalidModel(
    owner.name,
    `its association "${name}" must be a function that gives a model: () => Author.`,
  )
}

/** A foreign key is one column, so it cannot stand for a key of several. */
function soleKey(owner: Definition, name: string, { key, name: referred }: Definition): string {
  if (key.length === 1) return key[0] as string
  throw new InvalidModel(
    owner.name,
    `its association "${name}" must say which column of "${referred}" it refers to. Give it references.`,
  )
}

function belongsTo(owner: Definition): Association[] {
  return Object.entries(owner.options.belongsTo ?? {}).map(([name, declared]) => {
    const target = targetOf(owner, name, declared)
    const camelCased = camelize(`${name}_id`)
    const {
      foreignKey = owner.fields.has(camelCased) ? camelCased : `${name}_id`,
      references = soleKey(owner, name, target),
    } = optionsOf(declared)
    return { name, kind: 'belongsTo', target, foreignKey, references }
  })
}

function inverseKey(owner: Definition, name: string, inverses: readonly Association[]): string {
  const keys = inverses.map(({ foreignKey }) => foreignKey)
  if (keys.length <= 1) return keys[0] ?? `${inflector.singular(owner.name)}_id`
  throw new InvalidModel(
    owner.name,
    `its association "${name}" could use ${keys.join(' or ')}. Give it a foreignKey.`,
  )
}

function hasMany(owner: Definition): Association[] {
  return Object.entries(owner.options.hasMany ?? {}).map(([name, declared]) => {
    const target = targetOf(owner, name, declared)
    const inverses = belongsTo(target).filter((inverse) => inverse.target === owner)
    const {
      foreignKey = inverseKey(owner, name, inverses),
      references = inverses.find((inverse) => inverse.foreignKey === foreignKey)?.references ??
        soleKey(owner, name, owner),
      order,
    } = optionsOf(declared)
    return { name, kind: 'hasMany', target, foreignKey, references, order }
  })
}

export function resolveAssociations(owner: Definition): ReadonlyMap<string, Association> {
  return new Map(
    [...belongsTo(owner), ...hasMany(owner)].map((association) => [association.name, association]),
  )
}
