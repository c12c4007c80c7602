import { inspect } from 'node:util'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import { InvalidOptionError, UnknownOptionError } from './errors.js'

/** Throws unless a value is right. `option` is its name, and `origin` where it was written. */
export type Expectation = (value: unknown, option: string, origin: string) => void

export function isMap(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null || Symbol.iterator in value) return false
  return !('then' in value) || typeof value.then !== 'function'
}

export function that(description: string, holds: (value: unknown) => boolean): Expectation {
  return (value, option, origin) => {
    if (!holds(value))
      throw new InvalidOptionError(option, description, origin, inspect(value, { depth: 0 }), '')
  }
}

export function matching(description: string, pattern: RegExp): Expectation {
  return that(description, (value) => typeof value === 'string' && pattern.test(value))
}

export function oneOf(...values: readonly unknown[]): Expectation {
  const description = new Intl.ListFormat('en', { type: 'disjunction' }).format(
    values.map((each) => inspect(each)),
  )
  return (value, option, origin) => {
    if (values.includes(value)) return
    const advice = typeof value === 'string' ? didYouMean(value, values.map(String)) : ''
    throw new InvalidOptionError(option, description, origin, inspect(value, { depth: 0 }), advice)
  }
}

export function listOf(item: Expectation): Expectation {
  return (value, option, origin) => {
    that('an array', Array.isArray)(value, option, origin)
    for (const [index, each] of (value as unknown[]).entries()) item(each, `${option}[${index}]`, origin)
  }
}

export function mapOf(key: Expectation, item: Expectation): Expectation {
  return (value, option, origin) => {
    that('an object', isMap)(value, option, origin)
    for (const [name, each] of Object.entries(value as object)) {
      key(name, `${option} has a key that`, origin)
      item(each, `${option}['${name}']`, origin)
    }
  }
}

/** An object with no other keys than these. Each may be absent. */
export function shape(fields: Readonly<Record<string, Expectation>>): Expectation {
  return (value, option, origin) => {
    that('an object', isMap)(value, option || 'list', origin)
    for (const [name, each] of Object.entries(value as object)) {
      const path = option ? `${option}.${name}` : name
      if (!Object.hasOwn(fields, name)) {
        const names = Object.keys(fields)
        throw new UnknownOptionError(
          path,
          origin,
          didYouMean(name, names) || ` The options are: ${names.join(', ')}.`,
        )
      }
      if (each !== undefined) fields[name]?.(each, path, origin)
    }
  }
}

export const aFunction = that('a function', (value) => typeof value === 'function')
export const anObject = that('an object', isMap)
export const aString = that('a string', (value) => typeof value === 'string')
export const aCount = that(
  'a whole number above 0',
  (value) => Number.isSafeInteger(value) && Number(value) > 0,
)
