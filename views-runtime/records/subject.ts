import { type Inflector, underscore } from '../words/inflector.js'
import { modelOf } from './model.js'

/** What `r(...)` and `of=` take: a record, a collection, a class, a model, a form builder or a resource name. */
export type Subject = object | string

export type NameFinder = (value: unknown) => readonly string[]

const nameless: readonly string[] = []

export function isSubject(value: unknown): value is Subject {
  if (typeof value === 'object') return value !== null && !(value instanceof Promise)
  return typeof value === 'function' || (typeof value === 'string' && /^[^#/.:\s]+$/.test(value))
}

export function isCollection(value: unknown): value is Iterable<object> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value
}

/** The collection itself, unless it is an iterator, which could be read only once. */
export function rereadable<Item>(collection: Iterable<Item>): Iterable<Item> {
  if (Array.isArray(collection)) return collection
  return (collection[Symbol.iterator]() as unknown) === collection ? Array.from(collection) : collection
}

export function firstOf<Item>(collection: Iterable<Item>): Item | undefined {
  const [first] = collection
  return first
}

/** A record is persisted when its `persisted` says so, or else when it has an id. */
export function isPersisted(record: object): boolean {
  const { persisted, id } = record as { persisted?: unknown; id?: unknown }
  const said = typeof persisted === 'function' ? persisted.call(record) : persisted
  return said === undefined ? id !== undefined && id !== null && id !== '' : Boolean(said)
}

/**
 * Makes the function that gives the resource names of a record, a class or a model: its own first, then those
 * of its parent classes. A plain object has none.
 */
export function createNameFinder(inflector: Inflector): NameFinder {
  const known = new WeakMap<object, readonly string[]>()

  function keep(owner: object, names: readonly string[]): readonly string[] {
    known.set(owner, names)
    return names
  }

  function namesOfPrototype(prototype: object | null | undefined): readonly string[] {
    if (!prototype) return nameless
    return known.get(prototype) ?? keep(prototype, findNames(prototype))
  }

  function findNames(prototype: object): readonly string[] {
    const parent: object | null = Object.getPrototypeOf(prototype)
    if (parent === null) return nameless
    const type: { name: string; resourceName?: string } = prototype.constructor
    const isClass = Object.hasOwn(prototype, 'constructor')
    const name = isClass && (type.resourceName ?? (type.name && inflector.plural(underscore(type.name))))
    return name ? [...new Set([name, ...namesOfPrototype(parent)])] : namesOfPrototype(parent)
  }

  return (value) => {
    if ((typeof value !== 'object' && typeof value !== 'function') || value === null) return nameless
    const model = modelOf(value)
    if (model) return known.get(model) ?? keep(model, [model.name])
    return namesOfPrototype(typeof value === 'function' ? value.prototype : Object.getPrototypeOf(value))
  }
}
