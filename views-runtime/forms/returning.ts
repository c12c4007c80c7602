import type { Params } from '../core/route.js'
import type { Target } from '../core/target.js'
import type { ReturnedForm, Visit } from '../core/visit.js'
import { currentPathWith, returnPath } from '../paths/current-path.js'

/** A form's params, with the page to come back to: its own, or for the current resource the one before. */
export function withReturn(
  visit: Visit,
  { place, action }: Target,
  { params, stay }: { readonly params?: Params; readonly stay?: boolean },
): Params | undefined {
  if (stay) return { _return: currentPathWith(visit, {}), _stay: 1, ...params }
  const path =
    place === visit.scope.place && (action === 'create' || action === 'update') && returnPath(visit)
  return path ? { _return: path, ...params } : params
}

/** What a form that leads to this path has come back with. */
export function returnedTo({ returnedForm }: Visit, path: string): ReturnedForm | undefined {
  if (!returnedForm || returnedForm.path !== path.split('?', 1)[0]) return undefined
  returnedForm.isShown = true
  return returnedForm
}
