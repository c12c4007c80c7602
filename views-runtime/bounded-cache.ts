const capacity = 2000

/**
 * A cache that is cleared when it is full. Its keys normally come from an app's source, but an app could build them
 * from a request.
 */
export class BoundedCache<Value> extends Map<string, Value> {
  keep(key: string, value: Value): Value {
    if (this.size >= capacity) this.clear()
    this.set(key, value)
    return value
  }
}

/** Longer keys are not cached. They do not come from an app's source, and would let a client fill the memory. */
const maxKeyLength = 100

/** Memoizes a function of one string, in a `BoundedCache`. */
export function memoize<Value>(work: (key: string) => Value): (key: string) => Value {
  const known = new BoundedCache<Value>()
  return (key) => known.get(key) ?? (key.length > maxKeyLength ? work(key) : known.keep(key, work(key)))
}
