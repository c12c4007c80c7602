/** Marks a collection that is too long to list. Its control searches it. */
export const pickerKey: unique symbol = Symbol('magic-resource.picker')

/** Starts the name of a picker's search box, which is sent only without JavaScript: `_find_author_id`. */
export const findPrefix = '_find_'

export interface Picker {
  /** Answers a search in JSON. */
  readonly url: string | undefined
  /** For each text that was sent in a search box. */
  readonly matches: ReadonlyMap<string, readonly unknown[]>
  /** Set once a control has rendered it. Only then does its URL answer. */
  isShown: boolean
}

export function pickerOf(collection: unknown): Picker | undefined {
  return (collection as { [pickerKey]?: Picker } | undefined)?.[pickerKey]
}
