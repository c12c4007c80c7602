const capacity = 2000

/**
 * A map for results that are worked out once. Its keys come from an app's source, but nothing stops an app
 * from building them out of a request, so it starts afresh when it is full.
 */
export class BoundedCache<Value> extends Map<string, Value> {
  keep(key: string, value: Value): Value {
    if (this.size >= capacity) this.clear()
    this.set(key, value)
    return value
  }
}

/** No name in an app's source is longer, and what a client has made up must not be kept at any length. */
const longestKey = 100

/** The same function of a name, which works out each result once. */
export function remembering<Value>(work: (key: string) => Value): (key: string) => Value {
  const known = new BoundedCache<Value>()
  return (key) => known.get(key) ?? (key.length > longestKey ? work(key) : known.keep(key, work(key)))
}
