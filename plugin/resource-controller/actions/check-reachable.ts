import { toParam } from '../../../views-runtime/paths/to-param.js'
import { keyParam } from '../../../views-runtime/records/key.js'
import { camelize } from '../../../views-runtime/words/inflector.js'
import { isAmongRows } from '../../access/admit.js'
import { isStored } from '../../models/records.js'
import { Refusal } from '../../models/saving/refusal.js'
import { routerSettings } from '../../routing/serving/urls/router-settings.js'
import { countJoined } from '../../stores/joins/joined-queries.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'

/** Refuses a save after which no URL would lead to the record: it has left the scope, or has no path of its own. */
export async function checkReachable(exchange: Exchange, before: Row, saved: Row): Promise<void> {
  checkRouteParam(exchange, before, saved)
  const { definition, route, filters, bounds, parent } = exchange
  if (bounds.length > 0 && !(await isAmongRows(definition, saved, bounds))) throw new Refusal('', 'refused')
  const isOnlyChild = route.singular && parent !== undefined && !isStored(before)
  if (isOnlyChild && (await countJoined(definition.store, filters)) > 1) throw new Refusal('', 'duplicate')
}

/** With `param: 'slug'`, one empty or impossible slug would break every page that links to its record. */
function checkRouteParam({ definition, request, place }: Exchange, before: Row, saved: Row): void {
  const route = (place.targets.get('show') ?? place.targets.get('update'))?.routes[0]?.route
  if (!route?.record) return
  const { param, field } = route.record
  const value = toParam(saved, field) ?? ''
  if (isStored(before) && value === (toParam(before, field) ?? '')) return

  const params: Readonly<Record<string, string | undefined>> = { ...request.params, [param]: value }
  if (route.requiredParams.some((name) => params[name] === undefined)) return
  const values = route.params.map((name) => (route.requiredParams.includes(name) ? params[name] : undefined))
  const isEmpty = field === 'id' && value === keyParam([''])
  if (!isEmpty && value.length <= routerSettings(request.server).maxParamLength && route.fits(values)) return
  const name = (field === 'id' ? definition.key : [field, camelize(field)]).findLast((each) =>
    definition.fields.has(each),
  )
  throw name === undefined
    ? new Refusal('', 'refused')
    : new Refusal(name, value && !isEmpty ? 'invalid' : 'required')
}
