const exact = new WeakSet<object>()

/** Notes that an object or a list was written as JSON, so that the conventions of forms do not apply to it. */
export function markExact(value: object): void {
  exact.add(value)
}

export function isExact(value: unknown): boolean {
  return exact.has(value as object)
}
