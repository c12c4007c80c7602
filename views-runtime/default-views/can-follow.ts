import type { HandleMembers } from '../handle/view-handle.js'

/** Whether the user may follow a link to an action, and it has a path: a record without a parent has no nested one. */
export function canFollow(r: Pick<HandleMembers, 'can' | 'pathTo'>, pattern: string): boolean {
  if (!r.can(pattern)) return false
  try {
    r.pathTo(pattern)
    return true
  } catch {
    return false
  }
}
