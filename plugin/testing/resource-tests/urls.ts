import type { ActionRoute } from '../../../views-runtime/core/route.js'
import { toParam } from '../../../views-runtime/paths/params.js'
import { camelize } from '../../../views-runtime/words/inflector.js'
import { linkToParent } from '../../access/parent-link.js'
import { definitionOf } from '../../models/definition.js'
import type { Row } from '../../stores/store.js'
import { parentOf } from './make-record.js'
import { Uncovered } from './outcome.js'
import { mayRun, type Session } from './session.js'

export function routesOf({ place }: Pick<Session, 'place'>): ActionRoute[] {
  return [...place.targets.values()].flatMap(({ routes }) => routes.map(({ route }) => route))
}

/** A route's path to a record, or to the list that it is in. */
export async function urlOf(
  session: Session,
  route: ActionRoute,
  record: Row | undefined,
  id?: string,
): Promise<string> {
  const params: Record<string, string | undefined> = { locale: session.language }
  if (route.record) params[route.record.param] = id ?? (record && toParam(record, route.record.field))
  let child = record
  for (const parent of route.parents.toReversed()) {
    const definition = definitionOf(child)
    const singular = session.server.app.site.inflector.singular(parent.resource)
    const foreignKey = [parent.param, `${singular}_id`, camelize(`${singular}_id`)].find(
      (name) => child && name in child,
    )
    const tie = definition
      ? await linkToParent(definition, parent, session.server.app.site)
      : foreignKey
        ? { foreignKey, references: 'id' }
        : undefined
    child = await parentOf(session, parent.resource, child, tie)
    params[parent.param] = toParam(child, parent.field)
  }
  const values = [params, { ...params, locale: undefined }]
    .map((each) => route.params.map((name) => each[name]))
    .find((each) => route.fits(each))
  if (!values) throw new Uncovered(`nothing fills the params of ${route.path}`)
  return route.fill(values)
}

/** The route of an action that a check needs. Asked before a record is made, it gives the plainer reason for a skip. */
export async function requireAction(session: Session, action: string, record?: Row): Promise<ActionRoute> {
  const target = session.place.targets.get(action)
  const route = target?.routes[0]?.route
  if (!route || target.isClosed?.()) throw new Uncovered(`no route leads to ${action}`)
  if (route.singular)
    throw new Uncovered('the record of a singular resource is not one that the tests have made')
  if (!(await mayRun(session, action, record))) throw new Uncovered(`the ability forbids ${action}`)
  return route
}

export async function urlFor(session: Session, action: string, record?: Row): Promise<string> {
  return urlOf(session, await requireAction(session, action, record), record)
}
