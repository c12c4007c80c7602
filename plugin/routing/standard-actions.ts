/** The seven standard actions, in the order in which `resources` declares their routes. */
export const standardActions: readonly string[] = [
  'index',
  'create',
  'new',
  'edit',
  'show',
  'update',
  'destroy',
]

/** The standard actions that act on a saved record. */
export const recordActions: readonly string[] = ['show', 'edit', 'update', 'destroy']
