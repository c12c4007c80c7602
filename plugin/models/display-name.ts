import { type Field, isForeignKeyName } from '../../views-runtime/schema/field.js'
import { isPassword } from '../../views-runtime/schema/is-password.js'
import type { Definition } from './definition.js'
import type { Row } from './store.js'

/** 80 characters, and what follows them. */
const overlong = /^(.{80}).+$/su

/** `name` or `title`, or else the first field of free text. */
export function nameFieldOf(fields: ReadonlyMap<string, Field>): string | undefined {
  const texts = [...fields].flatMap(([name, field]) =>
    field.type === 'string' && !field.choices && !isPassword(name, field) && !isForeignKeyName(name)
      ? name
      : [],
  )
  return ['name', 'title'].find((name) => texts.includes(name)) ?? texts[0]
}

export function displayName({ options, nameField }: Definition, record: Row): string {
  const name = options.displayName?.(record as never) ?? (nameField && record[nameField])
  return (
    String(name ?? '')
      .trim()
      .replace(overlong, '$1…') || `#${record.id ?? ''}`
  )
}
