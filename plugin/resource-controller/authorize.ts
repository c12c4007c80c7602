import { forbidden, routeQuestion } from '../access/admit.js'
import { allowedRows, judging } from '../access/allowed-rows.js'
import type { Criterion } from '../stores/joins/criterion.js'
import type { Row } from '../stores/store.js'
import type { Exchange } from './exchange.js'

/** Answers 403 unless the user may run the action on `r.resource`, or else on the resource. */
export async function authorize({ request, visit, scope }: Exchange): Promise<void> {
  if (visit.ability && scope.record) await judging([scope.record as Row], () => request.r.authorize())
  else request.r.authorize()
}

/** For `strictAccess`: the action must be allowed on what it has written, too. */
export async function authorizeSaved({ visit, definition, route }: Exchange, saved: Row): Promise<void> {
  if (!(await visit.access.allows(routeQuestion(visit, definition), route.action, saved)))
    throw forbidden(visit)
}

/** The rows that a list may have. */
export async function listedRows({ visit, definition, bounds }: Exchange): Promise<Criterion[]> {
  const question = visit.access.isStrict && routeQuestion(visit, definition)
  return [...bounds, ...(question ? await allowedRows(question, ['index'], bounds) : [])]
}
