import type { RecordParam, Route } from '../../../../views-runtime/core/route.js'
import { recordActions } from '../../standard-actions.js'
import type { RouteRequest } from './declare-route.js'
import type { RouteTarget } from './route-target.js'

/** In a path written by hand, the record is `:id`, or else the last param of a path to `show` and its like. */
function recordInPath(path: string, { resource, action }: RouteTarget): RecordParam | undefined {
  const params = Array.from(path.matchAll(/[:*](\w+)/g), ([, name]) => name).filter(
    (name) => name !== 'format',
  )
  const last = recordActions.includes(action) ? params.at(-1) : undefined
  const param = params.includes('id') ? 'id' : last
  return param === undefined ? undefined : { param, resource, field: param }
}

/** Which params stand for the route's own record, and which for the records around it. */
export function recordParams(
  { scope, path }: RouteRequest,
  target: RouteTarget | undefined,
): Pick<Route, 'record' | 'parents'> {
  const records = scope.records.map(({ param, resource, field }) => ({ param, resource, field }))
  const innermost = scope.records.at(-1)
  if (innermost && innermost.owner === scope.resource && innermost.resource === target?.resource) {
    return { record: records.pop(), parents: records }
  }
  const record = target && recordInPath(path, target)
  return { record, parents: records.filter(({ param }) => param !== record?.param) }
}
