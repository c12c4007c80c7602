/** Where texts and views are looked for. Every place is one. */
export interface Lookup {
  /** In order: `['users', 'crud']`, `['users']`, ... */
  readonly chain: readonly (readonly string[])[]
}

/** The full keys that a text is looked for under, in order. */
export function textKeys({ chain }: Lookup, key: string): string[] {
  return chain.map((path) => [...path, key].join('.'))
}
