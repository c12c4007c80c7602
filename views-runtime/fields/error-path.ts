/** Where a nested value's errors go: `rooms.0.name`. The record itself is `''`. */
export function pathBelow(path: string, name: string | number): string {
  return path === '' ? String(name) : `${path}.${name}`
}
