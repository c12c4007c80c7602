/** In the order of a resource's routes. */
export const standardActions: readonly string[] = [
  'index',
  'create',
  'new',
  'edit',
  'show',
  'update',
  'destroy',
]

/** Those that act on a saved record. */
export const recordActions: readonly string[] = ['show', 'edit', 'update', 'destroy']
