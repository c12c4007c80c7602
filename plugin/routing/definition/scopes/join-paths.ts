/** A path that may be empty as a whole: optional groups, of which all but the first start with a param. */
const ONLY_OPTIONAL = /^\(+[^)]+\)(?:\(+\/:[^)]+\))*$/

/**
 * Joins two paths with one slash, and none at the end. A slash before an optional part moves into it, so that
 * `/(:locale)/posts` is `(/:locale)/posts`, unless nothing else would be left of the path.
 */
export function joinPaths(outer: string, inner: string): string {
  const path = `/${`${outer}/${inner}`.split('/').filter(Boolean).join('/')}`
  if (!path.includes('(')) return path
  const moved = path.replace(/\/(\(+)\/?/g, '$1/')
  return ONLY_OPTIONAL.test(moved) ? moved.replace(/^(\(+)\//, '/$1') : moved
}
