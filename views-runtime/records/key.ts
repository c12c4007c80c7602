import { modelOf } from './model.js'
import { isPersisted } from './subject.js'

// A key is the values that name a row. In a path or a form it is one text, its param: a value alone stands as it
// is, and several are joined by `_`. A `~` marks what could not stand there otherwise.

type Values = Readonly<Record<string, unknown>>

const nullParam = '~-'

/** Values that cannot be a path segment, and those that would be mistaken for their escaped form. */
const needsMark = /^(?:~*\.{0,2}|~+-)$/

const part = /(?:~-|(?:~[~_]|[^~_])*)(?:_|$)/gy

/** One value of a key, as the text that a store matches it by. */
export function keyText(value: unknown): string {
  if (typeof value !== 'object') return String(value)
  if (value instanceof Date) return String(value.toJSON())
  return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : String(value)
}

export function keyParam(values: readonly unknown[]): string {
  if (values.length > 1)
    return values
      .map((value) => (value === null ? nullParam : keyText(value).replace(/[~_]/g, '~$&')))
      .join('_')
  const [value] = values
  if (typeof value === 'number') return `${value}`
  if (value === null) return nullParam
  const text = keyText(value)
  return needsMark.test(text) ? `~${text}` : text
}

/** The values in a param. Undefined where it is not that of a key with so many columns. */
export function readKeyParam(param: string, columns: number): (string | null)[] | undefined {
  const parts = columns === 1 ? [param] : (`${param}_`.match(part)?.slice(0, -1) ?? [])
  const values = parts.map((text) => {
    if (columns === 1) return text === nullParam ? null : needsMark.test(text) ? text.slice(1) : text
    return text === `${nullParam}_` ? null : text.slice(0, -1).replace(/~(.)/g, '$1')
  })
  return columns > 0 && values.length === columns && keyParam(values) === param ? values : undefined
}

/** The param of a record's key, which without a model is its `id`. Undefined where it has none yet. */
export function keyOf(record: object): string | undefined {
  const key = modelOf(record)?.key
  if (key === undefined) {
    const { id } = record as Values
    if (typeof id === 'number') return `${id}`
    return id === undefined || id === null ? undefined : String(id)
  }
  const only = key.length === 1 && (record as Values)[key[0] as string]
  if (typeof only === 'number') return `${only}`
  const values = key.map((column) => (record as Values)[column])
  const isKnown = !values.includes(undefined) && (!values.includes(null) || isPersisted(record))
  return isKnown && key.length > 0 ? keyParam(values) : undefined
}

/** What a foreign key holds to refer to a record: its value in the column `references`, or else its key. */
export function referenceTo(record: object, references?: string): string {
  const key = modelOf(record)?.key ?? ['id']
  if (references === undefined && key.length !== 1) return keyOf(record) ?? ''
  const column = references !== undefined && references in record ? references : key[0]
  return keyText((record as Values)[column as string] ?? '')
}
