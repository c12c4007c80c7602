import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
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
    return {
      name,
      kind: 'belongsTo',
      target,
      foreignKey,
      references,
      isPart: owner.fields.has(name),
      reachesTrash: true,
    }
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

const isThrough = (declared: Declared): boolean => optionsOf(declared)?.through !== undefined

/** The associations in which the other model holds the foreign key. */
function owned(owner: Definition, kind: 'hasMany' | 'hasOne'): Association[] {
  const all = Object.entries<Declared>(owner.options[kind] ?? {})
  const between = Object.values(owner.options.hasMany ?? {}).map((declared) => optionsOf(declared)?.through)
  return all.flatMap(([name, declared]) => {
    if (isThrough(declared)) return []
    const target = targetOf(owner, name, declared)
    const inverses = belongsTo(target).filter((inverse) => inverse.target === owner)
    const { foreignKey = inverseKey(owner, name, inverses), order } = optionsOf(declared)
    const back = inverses.find((inverse) => inverse.foreignKey === foreignKey)
    const { references = back?.references ?? soleKey(owner, name, owner) } = optionsOf(declared)
    const inverse = back?.references === references ? back.name : undefined
    const isLinking = between.includes(name) && belongsTo(target).length > 1
    return {
      name,
      kind,
      target,
      foreignKey,
      references,
      order,
      inverse,
      isPart: owner.fields.has(name) || isLinking,
    }
  })
}

function direct(owner: Definition): Association[] {
  return [...belongsTo(owner), ...owned(owner, 'hasMany'), ...owned(owner, 'hasOne')]
}

/** `tag_ids`, or `tagIds` where the schema spells it so. */
export function idsName(association: string, fields: ReadonlyMap<string, unknown> | undefined): string {
  const name = `${inflector.singular(association)}_ids`
  return fields?.has(camelize(name)) ? camelize(name) : name
}

function through(
  owner: Definition,
  name: string,
  declared: Declared,
  others: readonly Association[],
): Association {
  const { through = '', source, order, foreignKey, references } = optionsOf(declared)
  const refuse = (fault: string): never => {
    throw new InvalidModel(owner.name, `its association "${name}" ${fault}`)
  }
  const target = targetOf(owner, name, declared)
  if (foreignKey ?? references)
    refuse(`takes its columns from "${through}". Leave out foreignKey and references.`)
  const names = others.map((each) => each.name)
  const via =
    others.find((each) => each.name === through) ??
    refuse(
      `goes through "${through}", which must be one of its other associations, without a through.${didYouMean(through, names)}`,
    )
  const onward = direct(via.target).filter((each) => each.target === target)
  const fitting = onward.filter((each) =>
    source === undefined ? each.name !== via.inverse : each.name === source,
  )
  const [step] = fitting
  if (!step || fitting.length > 1) {
    const advice =
      onward.length > 0
        ? `Give it a source: ${onward.map((each) => each.name).join(' or ')}.`
        : 'Declare a belongsTo there.'
    return refuse(`needs one association from "${via.target.name}" to "${target.name}". ${advice}`)
  }
  const ids = idsName(name, owner.fields)
  if (owner.fields.has(ids) && (via.kind !== 'hasMany' || step.kind !== 'belongsTo'))
    refuse(`cannot be chosen by "${ids}": that takes a hasMany whose rows belong to "${target.name}".`)
  const key = step.kind === 'belongsTo' ? step.references : (target.key[0] ?? 'id')
  return {
    name,
    kind: 'through',
    target,
    foreignKey: ids,
    references: key,
    order,
    steps: [via, { ...step, reachesTrash: false }],
    isPart: false,
  }
}

export function resolveAssociations(owner: Definition): ReadonlyMap<string, Association> {
  const others = direct(owner)
  const joined = Object.entries(owner.options.hasMany ?? {}).flatMap(([name, declared]) =>
    isThrough(declared) ? through(owner, name, declared, others) : [],
  )
  return new Map([...others, ...joined].map((association) => [association.name, association]))
}
