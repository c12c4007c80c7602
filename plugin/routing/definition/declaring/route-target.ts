import { underscore } from '../../../../views-runtime/words/inflector.js'
import { refuse } from '../arguments/call.js'
import type { RouteRequest } from './declare-route.js'

export interface RouteTarget {
  readonly resource: string
  readonly context: string
  readonly action: string
}

/** Rails' controller is the resource, and its modules are the context. */
export function routeTarget(
  request: RouteRequest,
  to: string | undefined,
  defaultContext: string,
): RouteTarget {
  const { call, scope } = request
  const [subject = '', action = request.action] = to?.split('#') ?? []
  const [named, namedContext, ...more] = subject.split('::')
  const controller = named || scope.controller
  // Without a controller the innermost module stands in, so `get('stats')` in `admin` is `admin#stats`.
  const path = controller?.startsWith('/')
    ? controller.slice(1)
    : [...scope.modules, controller].filter(Boolean).join('/')
  if (!path) refuse(call, "it names no resource. Add a target, such as { to: 'pages#show' }.")
  if (!action) refuse(call, "it names no action. Add one, such as { action: 'show' }.")
  if (more.length > 0 || (namedContext !== undefined && !/^\w+$/.test(namedContext))) {
    refuse(call, `"${to}" is not a target. Write it like 'posts::admin#show'.`)
  }
  if (!/^[\w-]+$/.test(action)) {
    refuse(call, `"${action}" cannot be an action. Use letters, digits and "_".`)
  }

  if (!/^[a-z\d_][a-z\d_/]*(?<!\/)$/.test(path)) {
    const spelling = underscore(path).replaceAll('-', '_')
    const example = /^[a-z\d_/]+$/.test(spelling) && spelling !== path ? `, as in "${spelling}"` : ''
    refuse(
      call,
      `"${path}" cannot name a resource or module. Use lower-case letters, digits and "_"${example}; the option "path" sets what the URL says.`,
    )
  }
  const modules = path.split('/').filter(Boolean)
  const resource = modules.pop() as string
  return { resource, context: namedContext ?? scope.context ?? (modules.join('_') || defaultContext), action }
}
