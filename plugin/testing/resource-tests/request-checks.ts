import { isDeepStrictEqual } from 'node:util'
import type { Definition } from '../../models/definition.js'
import { whereRecord } from '../../models/reading/keys.js'
import { read } from '../../models/reading/read.js'
import { system } from '../../models/viewer.js'
import { systemWriter } from '../../models/writing/change.js'
import { destroyRecord } from '../../models/writing/write.js'
import { inputFields } from '../../resource-controller/actions/action-input.js'
import { isStandard, servedAt } from '../../resource-controller/served.js'
import type { Row } from '../../stores/store.js'
import type { Page } from '../browser/browser.js'
import { makeRecord, valuesFor } from './make-record.js'
import { expectStatus, Uncovered } from './outcome.js'
import { mayRun, openPage, type Session } from './session.js'
import { routesOf, urlFor, urlOf } from './urls.js'

function send(
  { browser }: Session,
  method: string,
  url: string,
  values?: Row,
  accept = 'application/json',
): Promise<Page> {
  const payload =
    values && JSON.stringify(values, (_, value) => (typeof value === 'bigint' ? String(value) : value))
  return browser.request(url, {
    method,
    payload,
    follows: false,
    headers: { accept, ...(payload && { 'content-type': 'application/json' }) },
  })
}

async function rowOf(definition: Definition, record: Row): Promise<Row | undefined> {
  const now = await read(system, definition).trashed('with').where(whereRecord(definition, record)).first()
  return now && { ...now }
}

/** The standard actions that write, each where the user may run it. */
export async function checkJson(session: Session): Promise<void> {
  const { definition, visit, place } = session
  const actions = ['create', 'update', 'destroy'].filter(
    (action) => isStandard(visit, place, action) && place.targets.has(action),
  )
  if (!definition || actions.length === 0)
    throw new Uncovered('no standard action of a resource controller writes here')
  const record = await makeRecord(session)
  const singular = visit.site.inflector.singular(place.resource)
  const body = async (isSaved: boolean): Promise<Row> => {
    const values = await valuesFor(session, definition)
    if (
      Object.values(values)
        .flat()
        .some((value) => value instanceof Blob)
    )
      throw new Uncovered('it needs a file, which JSON cannot carry')
    const isSent = ([name]: [string, unknown]): boolean => !isSaved || !definition.key.includes(name)
    return { [singular]: Object.fromEntries(Object.entries(values).filter(isSent)) }
  }
  const advice = `Look at the schema and the steps, or give values.${place.resource}.`
  const allowed: string[] = []
  for (const action of actions) if (await mayRun(session, action, record)) allowed.push(action)
  if (allowed.length === 0) throw new Uncovered(`the ability forbids ${actions.join(', ')}`)
  for (const action of allowed) {
    const url = await urlFor(session, action, record)
    const [method, status] = (
      { create: ['POST', 201], update: ['PATCH', 200], destroy: ['DELETE', 204] } as const
    )[action as 'create']
    const answer = await send(
      session,
      method,
      url,
      action === 'destroy' ? undefined : await body(action === 'update'),
    )
    if (answer.status === 403 && /CSRF/.test(answer.html))
      throw new Uncovered('the app asks JSON clients for a CSRF token')
    expectStatus(answer, `${method} ${url}, as JSON,`, [status], advice)
    const typed = [...definition.schemaFields].find(
      ([name, { type }]) =>
        type !== 'unknown' &&
        !definition.key.includes(name) &&
        name in record &&
        !['array', 'object', 'file'].includes(type),
    )
    const isRestricted = servedAt(place)?.options.permit ?? servedAt(place)?.options.fields
    if (action === 'update' && typed && !isRestricted) {
      const invalid = await send(session, method, url, {
        [singular]: Object.fromEntries([...definition.schemaFields.keys()].map((name) => [name, [[false]]])),
      })
      expectStatus(invalid, `${method} ${url}, with invalid JSON,`, [422], advice)
    }
  }
}

/** Each action that is a value, on a record of its own. The app may refuse made-up values, but must not fail on them. */
export async function checkActions(session: Session): Promise<void> {
  const { definition, place, samples } = session
  const names = [...place.actions.keys()].filter((name) => name !== 'destroy' && place.targets.has(name))
  if (!definition || names.length === 0) throw new Uncovered('it has no actions with a route')
  let count = 0
  for (const [name, action] of [...place.actions].filter(([each]) => names.includes(each))) {
    const record = await makeRecord(session)
    if (!(await mayRun(session, name, record))) continue
    if (action.isForTrashed) await destroyRecord(systemWriter, definition, record)
    const url = await urlFor(session, name, record)
    const before = await rowOf(definition, record)
    await openPage(session, url)
    if (!isDeepStrictEqual(await rowOf(definition, record), before))
      throw new Error(`GET ${url} has changed the record.`)
    const input = Array.from(inputFields(action), ([key, field]) => [key, samples.of(key, field)])
    const answer = await send(session, 'POST', url, Object.fromEntries(input))
    if (answer.status === 403 && /CSRF/.test(answer.html))
      throw new Uncovered('the app asks JSON clients for a CSRF token')
    expectStatus(
      answer,
      `POST ${url}, as JSON,`,
      [200, 204, 302, 303, 409, 422],
      `Look at the run of ${name}.`,
    )
    count++
  }
  if (count === 0) throw new Uncovered(`the ability forbids ${names.join(', ')} on a new record`)
}

export async function checkUnknownId(session: Session): Promise<void> {
  const routes = routesOf(session).filter(({ record, methods }) => record && methods.includes('GET'))
  if (routes.length === 0) throw new Uncovered('no page has an id in its path')
  const record = await makeRecord(session)
  let count = 0
  for (const route of routes) {
    if (
      !(await mayRun(session, route.action, record)) ||
      session.place.targets.get(route.action)?.isClosed?.() ||
      session.place.actions.get(route.action)?.isForTrashed
    )
      continue
    await openPage(session, await urlOf(session, route, record))
    for (const id of ['2000000000', 'unknown']) {
      const url = await urlOf(session, route, record, id).catch(() => undefined)
      if (url === undefined) continue
      expectStatus(
        await send(session, 'GET', url, undefined, 'text/html'),
        `GET ${url}`,
        [404],
        'Assign what the lookup gives to r.resource, which answers 404 for nothing.',
      )
      count++
    }
  }
  if (count === 0) throw new Uncovered('the ability forbids its pages')
}

/** Tries each route with a record of the user's, and with one of nobody's. */
export async function checkForbidden(session: Session): Promise<void> {
  const { definition, visit, place } = session
  if (!visit.ability) throw new Uncovered('the app has no option authorize')
  const records = await Promise.allSettled([makeRecord(session, { isForeign: true })])
  records.push(...(await Promise.allSettled([makeRecord(session)])))
  const made = records.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []))
  let gap: unknown = new Uncovered('the ability forbids this user nothing here')
  let count = 0
  for (const route of routesOf(session)) {
    const action = route.action === 'bulk' && isStandard(visit, place, 'bulk') ? 'index' : route.action
    for (const record of route.record ? made : [made[0]]) {
      if (await mayRun(session, action, route.record && record)) continue
      const url = await urlOf(session, route, record).catch((error) => {
        gap = error
        return undefined
      })
      if (url === undefined) continue
      const method = route.methods[0] as string
      const state = async (): Promise<unknown> =>
        definition && [await read(system, definition).count(), record && (await rowOf(definition, record))]
      const values =
        method === 'GET'
          ? undefined
          : {
              [visit.site.inflector.singular(place.resource)]:
                definition && (await valuesFor(session, definition, { isForeign: true })),
            }
      const before = await state()
      const answer = await send(session, method, url, values, 'text/html')
      const advice = `The ability forbids ${action}. Look at the hooks that run before it is asked.`
      expectStatus(answer, `${method} ${url}`, [403, 404, 401, 302, 303], advice)
      if (!isDeepStrictEqual(await state(), before))
        throw new Error(`${method} ${url} has written to ${place.resource}. ${advice}`)
      count++
    }
  }
  if (count === 0) throw gap
}
