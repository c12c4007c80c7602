import { isAllowed } from '../../views-runtime/core/ability.js'
import { placeName } from '../../views-runtime/core/place.js'
import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import type { Visit } from '../../views-runtime/core/scope.js'
import { requireTarget } from '../../views-runtime/paths/find-target.js'
import type { Definition } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { whereParam, whereRecord } from '../models/reading/keys.js'
import { type RowSet, read } from '../models/reading/read.js'
import type { Trashed } from '../models/trash.js'
import { system } from '../models/viewer.js'
import type { Criterion } from '../stores/joins/criterion.js'
import type { Row } from '../stores/store.js'
import { type Access, readingActions } from './access.js'
import { allowedAmong, allowedRows, allowsNone, type Question } from './allowed-rows.js'
import { ForbiddenError } from './errors.js'

// How a request is let through to its action, and to the rows of its route's own resource.

export function forbidden({ route }: Visit): Error {
  return new ForbiddenError(`${placeName(route as ActionRoute)}#${route?.action}`)
}

/** The rows that a route is about. The ability is asked about them under the route's own resource and context. */
export class RouteAccess {
  readonly question: Question | undefined
  /** Those that lie in its scope and below its parents, whatever the ability says. */
  readonly inScope: RowSet
  readonly #bounds: readonly Criterion[]

  constructor(
    readonly access: Access,
    readonly definition: Definition,
    bounds: readonly Criterion[],
    readonly trashed?: Trashed,
  ) {
    const { ability, route } = access.visit
    this.question = ability && { ability, definition, place: route as ActionRoute }
    this.#bounds = bounds
    this.inScope = this.#rows(async () => bounds)
  }

  #rows(criteria: () => Promise<readonly Criterion[]>): RowSet {
    return read(this.access.viewerOf(this.definition, criteria), this.definition).trashed(this.trashed)
  }

  /** The same for the rows in the trash. */
  inTrash(): RouteAccess {
    return new RouteAccess(this.access, this.definition, this.#bounds, 'only')
  }

  /** Those of the rows `within` on which the ability allows one of some actions. */
  allowing(actions: readonly string[], within: readonly Criterion[] = []): RowSet {
    return this.#rows(async () => [
      ...this.#bounds,
      ...(await allowedRows(this.question, actions, [...this.#bounds, ...within])),
    ]).where(within)
  }

  /** Those of some values that any row has in some columns, be it hidden or trashed. It tells no more than a unique index does. */
  valuesInUse(columns: readonly string[], among: readonly Criterion[]): Promise<Row[]> {
    return read(system, this.definition).trashed('with').where(among).rows({ only: columns })
  }

  async allows(action: string, record: Row): Promise<boolean> {
    return (await allowedAmong(this.question, action, [record])).length > 0
  }

  async #isAmong(actions: readonly string[], record: Row): Promise<boolean> {
    return this.allowing(actions, whereRecord(this.definition, record)).includes(record)
  }

  /** Whether a record lies in the scope, and the user may run an action on it. */
  async admits(action: string, record: Row): Promise<boolean> {
    if (!(await this.allows(action, record))) return false
    // Without a `where`, the ability has said all that it can.
    if (!this.question?.ability.where) return this.inScope.includes(record)
    return (await this.#isAmong(readingActions, record)) || this.#isAmong([action], record)
  }

  /** Answers 403 for a record on which the action is forbidden, and 404 where the user may not see it either. */
  async admit(action: string, record: Row): Promise<void> {
    if (await this.admits(action, record)) return
    const isVisible = await this.#isAmong(readingActions, record)
    throw isVisible ? forbidden(this.access.visit) : new RecordNotFound(this.definition.name)
  }

  /** The record that a path names, admitted for an action. A visible one takes one query, where the ability has a `where`. */
  async find(action: string, where: readonly Criterion[]): Promise<Row> {
    const visible = this.question?.ability.where && (await this.allowing(readingActions, where).first())
    if (visible && (await this.allows(action, visible))) return visible
    const record = visible ?? (await this.inScope.where(where).first())
    if (!record) throw new RecordNotFound(this.definition.name)
    await this.admit(action, record)
    return record
  }
}

/** Someone who may run the action on no record learns nothing from a 403, and so gets that whether there is one or not. */
export function refuseOutright(visit: Visit): void {
  const { ability } = visit
  const route = visit.route as ActionRoute
  if (ability && allowsNone({ ability, place: route }, route.action)) throw forbidden(visit)
}

/** Answers 403 unless the user may run an action of the route's own: on `r.resource`, or else on the resource. */
export function requireAllowed(visit: Visit, action = (visit.route as ActionRoute).action): void {
  const { scope } = visit
  if (!isAllowed(scope, requireTarget(scope, action))) throw forbidden(visit)
}

function mayHide(access: Access, definition: Definition): boolean {
  return access.hidesRows || definition.options.softDelete !== undefined
}

/** Answers 404 where one of these params stands for a hidden record. */
export async function admitParents(access: Access, parents: readonly RecordParam[]): Promise<void> {
  const { site, params } = access.visit
  for (const { param, resource, field } of parents) {
    const definition = site.models.get(resource) as Definition | undefined
    if (!definition || params[param] === undefined || !mayHide(access, definition)) continue
    const named = access.visibleAmong(definition, whereParam(definition, field, params[param]))
    if ((await named.count()) === 0) throw new RecordNotFound(resource)
  }
}

/**
 * For a route that no resource controller serves. It gives the path's record, where it had to look for one. Without a
 * model, the ability is asked about the record that a hook has assigned.
 */
export async function admitRoute(access: Access): Promise<Row | undefined> {
  const { visit } = access
  const { site, params } = visit
  const route = visit.route as ActionRoute
  const definition = site.models.get(route.resource) as Definition | undefined
  const named =
    definition && route.record && params[route.record.param] !== undefined ? route.record : undefined
  if (named) refuseOutright(visit)
  else requireAllowed(visit)
  await admitParents(access, route.parents)
  if (!definition || !named || !access.hidesRows) return undefined
  const parents = { parents: [], shallowParents: [...route.shallowParents, ...route.parents] }
  const rows = new RouteAccess(access, definition, [
    ...(await access.scopeCriteria(definition, access.rulesOf(definition))),
    ...(await access.belowVisibleParents(definition, parents)),
  ])
  return rows.find(route.action, whereParam(definition, named.field, params[named.param]))
}
