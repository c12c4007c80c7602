// For code that every request runs. On Node 20, a spread that is followed by a new key takes fifty times as long as one
// that is not, and gives each result a hidden class of its own. `Object.fromEntries` is slow too.

type Values<Value = unknown> = Record<string, Value>

/** Only the first spread of a literal is slow, and not where it is of an empty object. */
const nothing: object = {}

/** `{ ...a, ...b, ...c }` */
export function merged<A, B, C = unknown>(
  a: A,
  b: B,
  c?: C,
): NonNullable<A> & NonNullable<B> & NonNullable<C> {
  return { ...nothing, ...a, ...b, ...c } as never
}

/** `Object.fromEntries` */
export function objectOf<Value>(entries: Iterable<readonly [string, Value]>): Values<Value> {
  const object: Values<Value> = {}
  for (const [name, value] of entries) {
    // An assignment to `__proto__` would make no key.
    if (name === '__proto__')
      Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
    else object[name] = value
  }
  return object
}

/** The values of an object that pass a test. */
export function picked<Value>(
  values: Readonly<Values<Value>>,
  keeps: (name: string, value: Value) => boolean,
): Values<Value> {
  const kept: [string, Value][] = []
  for (const name of Object.keys(values)) {
    const value = values[name] as Value
    if (keeps(name, value)) kept.push([name, value])
  }
  return objectOf(kept)
}
