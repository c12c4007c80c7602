import { refuse } from '../arguments/call.js'
import type { RouteRequest } from './declare-route.js'

/** Actions whose routes go by the name of the resource alone. */
const UNSPOKEN = ['index', 'create', 'new', 'show', 'update', 'destroy']

function wordsOfName({ scope, word, as }: RouteRequest): (string | undefined)[] {
  const { place, resource, names } = scope
  const isOnResource = place === 'member' || place === 'collection' || place === 'new'
  const spoken = as ?? (isOnResource && UNSPOKEN.includes(word ?? '') ? undefined : word)
  const own = (spoken || '').split('/').filter(Boolean).join('_')
  if (place === 'member') return [own, ...names, resource?.memberName]
  if (place === 'collection') return [own, ...names, resource?.collectionName]
  if (place === 'new') return [own, 'new', ...names, resource?.memberName]
  if (place === 'root') return [...names, resource?.collectionName, own]
  return [...names, own]
}

/** A name that was asked for with `as` must be free. One that follows from the path is left out where it is not. */
export function routeName(request: RouteRequest, taken: ReadonlyMap<string, unknown>): string | undefined {
  const { call, scope, word, as } = request
  if (as === null || as === false || (scope.resource && as === undefined && word === undefined))
    return undefined
  const name = wordsOfName(request).filter(Boolean).join('_').replace(/[/-]/g, '_')
  if (name === '' || (as === undefined && (taken.has(name) || !/^[_a-z]/i.test(name)))) return undefined
  if (!/^[_a-z]\w*$/i.test(name)) {
    refuse(call, `"${name}" cannot be a route name. Give "as" a word of letters, digits and "_".`)
  }
  if (taken.has(name)) {
    refuse(call, `another route is already named "${name}". Give "as" another name, or null for none.`)
  }
  return name
}
