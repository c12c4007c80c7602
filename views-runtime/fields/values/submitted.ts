/** Submitted values by name, as they come from a request. */
export type Submitted = Readonly<Record<string, unknown>>

export function isSubmitted(value: unknown): value is Submitted {
  if (typeof value !== 'object' || value === null) return false
  return !Array.isArray(value) && !(value instanceof Blob) && !(value instanceof Date)
}

/** The value under a name, and never one that every object inherits, such as `constructor`. */
export function submittedValue(values: unknown, name: PropertyKey): unknown {
  const has = typeof values === 'object' && values !== null && Object.hasOwn(values, name)
  return has ? (values as Record<PropertyKey, unknown>)[name] : undefined
}

/** The entries of a list. JSON may key them by index, and a single value is a list of one. */
export function submittedList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value
  if (value === undefined || value === null || value === '') return []
  const indexed = isSubmitted(value) && Object.keys(value).every((key) => /^\d+$/.test(key))
  return indexed ? Object.values(value) : [value]
}

/** `true` or `false` for the words that checkboxes and people use for them. */
export function readBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'object') return undefined
  if (/^(1|true|on|yes)$/i.test(String(value))) return true
  return /^(0|false|off|no)$/i.test(String(value)) ? false : undefined
}

export function isRemoved(row: unknown): boolean {
  return readBoolean(submittedValue(row, '_destroy')) === true
}

/** The `id` that a nested row sends when it stands for a saved record. */
export function submittedId(row: unknown): string | undefined {
  const id = submittedValue(row, 'id')
  return (typeof id === 'string' && id !== '') || typeof id === 'number' ? String(id) : undefined
}
