const exact = new WeakSet<object>()

/**
 * Marks an object or array as parsed from JSON, so that form conventions, such as an empty string meaning null, do not
 * apply to it.
 */
export function markExact(value: object): void {
  exact.add(value)
}

export function isExact(value: unknown): boolean {
  return exact.has(value as object)
}
