import { type Field, isForeignKeyName } from '../../../views-runtime/fields/field.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { holdsFreeText } from '../../../views-runtime/fields/types/registry.js'
import { keyOf } from '../../../views-runtime/records/key.js'
import { modelOf } from '../../../views-runtime/records/model.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'

/** 80 characters, and what follows them. */
const overlong = /^(.{80}).+$/su

/** `name` or `title`, or else the first field of free text. */
export function nameFieldOf(fields: ReadonlyMap<string, Field>): string | undefined {
  const texts = [...fields].flatMap(([name, field]) =>
    holdsFreeText(field) && !isPassword(name, field) && !isForeignKeyName(name) ? name : [],
  )
  const named = (word: string): string | undefined => texts.find((name) => name.toLowerCase() === word)
  return named('name') ?? named('title') ?? texts[0]
}

export function wholeName({ options, nameField }: Definition, record: Row): string {
  const name = options.displayName?.(record as never) ?? (nameField && record[nameField])
  return String(name ?? '').trim() || `#${keyOf(record) ?? ''}`
}

/** A record's name, cut to fit a title or a link. */
export function displayName(definition: Definition, record: Row): string {
  const name = wholeName(definition, record)
  return name.length > 80 ? name.replace(overlong, '$1…') : name
}

/** The same record or list, which notes in `read` the field paths that are read from it. */
function watched(value: unknown, path: string, read: Set<unknown>): unknown {
  if (Array.isArray(value)) return value.map((item) => watched(item, path, read))
  if (typeof value !== 'object' || value === null || !modelOf(value)) return value
  return new Proxy(Object.create(null), {
    get(_, name) {
      const held: unknown = Reflect.get(value, name)
      if (typeof name !== 'string' || typeof held === 'function') return held
      read.add(path + name)
      return watched(held, `${path}${name}.`, read)
    },
  })
}

/** Those of a `displayName` are the ones that it reads: field paths of this record, or else fields of some made-up ones. */
export function nameSources({ options, nameField }: Definition, record?: Row): string[] {
  const read = new Set<unknown>([nameField])
  const sample = (value: unknown): object => new Proxy({}, { get: (_, name) => read.add(name) && value })
  for (const probe of record ? [watched(record, '', read)] : [sample('x'), sample(null)]) {
    try {
      options.displayName?.(probe as never)
    } catch {
      // What it has read until then counts.
    }
  }
  return [...read].filter((name) => typeof name === 'string')
}
