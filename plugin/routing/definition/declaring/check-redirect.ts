import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import type { Redirect } from '../../redirect.js'
import { type Call, refuse, show } from '../arguments/call.js'

const STATUSES = [301, 302, 303, 307, 308]

export function checkRedirect(call: Call, { target, status }: Redirect, params: readonly string[]): void {
  if (!STATUSES.includes(status)) {
    refuse(call, `the status of a redirect is one of ${STATUSES.join(', ')}, not ${show(status)}.`)
  }
  if (typeof target === 'function') return
  if (typeof target !== 'string') {
    refuse(call, `redirect takes a path such as '/posts/%{id}' or a function, not ${show(target)}.`)
  }
  for (const [, name = ''] of target.matchAll(/%\{(\w*)\}/g)) {
    if (params.includes(name)) continue
    refuse(call, `the redirect uses %{${name}}, but the route has no such param.${didYouMean(name, params)}`)
  }
}
