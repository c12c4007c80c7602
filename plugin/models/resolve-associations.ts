import { camelize, createInflector } from '../../views-runtime/inflector.js'
import { type Association, type Definition, definitionOf } from './definition.js'
import { InvalidModel } from './errors.js'
import type { HasManyOptions, ModelReference } from './model-options.js'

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

function belongsTo(owner: Definition): Association[] {
  return Object.entries(owner.options.belongsTo ?? {}).map(([name, declared]) => {
    const target = targetOf(owner, name, declared)
    const camelCased = camelize(`${name}_id`)
    const foreignKey =
      optionsOf(declared).foreignKey ?? (owner.fields.has(camelCased) ? camelCased : `${name}_id`)
    return { name, kind: 'belongsTo', target, foreignKey }
  })
}

function inverseKey(owner: Definition, name: string, target: Definition): string {
  const keys = belongsTo(target).flatMap((inverse) => (inverse.target === owner ? inverse.foreignKey : []))
  if (keys.length <= 1) return keys[0] ?? `${inflector.singular(owner.name)}_id`
  throw new InvalidModel(
    owner.name,
    `its association "${name}" could use ${keys.join(' or ')}. Give it a foreignKey.`,
  )
}

function hasMany(owner: Definition): Association[] {
  return Object.entries(owner.options.hasMany ?? {}).map(([name, declared]) => {
    const target = targetOf(owner, name, declared)
    const { foreignKey = inverseKey(owner, name, target), order } = optionsOf(declared)
    return { name, kind: 'hasMany', target, foreignKey, order }
  })
}

export function resolveAssociations(owner: Definition): ReadonlyMap<string, Association> {
  return new Map(
    [...belongsTo(owner), ...hasMany(owner)].map((association) => [association.name, association]),
  )
}
