import { inspect } from 'node:util'
import type { FastifyReply } from 'fastify'
import { isAllowed } from '../../views-runtime/core/ability.js'
import { ControllerOnlyError, NoSubjectError } from '../../views-runtime/core/errors.js'
import { type Place, placeName } from '../../views-runtime/core/place.js'
import type { Params } from '../../views-runtime/core/route.js'
import type { Scope, Visit } from '../../views-runtime/core/scope.js'
import { breakRule } from '../../views-runtime/core/scope.js'
import { isExact } from '../../views-runtime/edits/input.js'
import { isSubmitted, submittedValue } from '../../views-runtime/fields/values/submitted.js'
import { Handle, handleMaker, handleScope } from '../../views-runtime/handle/handle.js'
import { requireTarget } from '../../views-runtime/paths/find-target.js'
import { parsePattern, resolvePattern } from '../../views-runtime/patterns/patterns.js'
import { firstOf, isCollection, isPersisted, rereadable } from '../../views-runtime/records/subject.js'
import { ForbiddenError, NoAbilityError } from '../access/errors.js'
import { requireAllowed } from '../access/route-access.js'
import type { PageOptions } from '../app/define-controller.js'
import { anObject, shape, that } from '../app/expectations.js'
import { type Definition, definitionOf } from '../models/definition.js'
import { InvalidQuery } from '../models/errors.js'
import { deferredWhere } from '../models/reading/criteria.js'
import { sendPage } from '../pages/send-page.js'
import { checkOrigin } from '../requests/check-origin.js'
import { keepForm } from '../requests/kept-forms.js'
import type { RequestVisit } from '../requests/request-visit.js'
import { ForeignRecordError, InvalidResourceError, NotFoundError } from './errors.js'

const pageOptions = shape({
  status: that('an HTTP status', (value) => Number.isInteger(value)),
  locals: anObject,
  layout: that('the name of a layout, or false', (value) => value === false || typeof value === 'string'),
})

/** `request.r`. `ControllerHandle` is its public type, and documents it. */
export class RequestHandle extends Handle {
  override get resource(): unknown {
    return this[handleScope].record
  }

  override set resource(record: unknown) {
    const scope = this[handleScope]
    const place = ownPlace(scope, 'r.resource')
    if (record === null || record === undefined)
      throw new NotFoundError(`There is no such record of ${place.resource}.`)
    if (typeof record !== 'object' || record instanceof Promise || Array.isArray(record)) {
      throw invalid('r.resource', 'one record', record)
    }
    scope.names = assertNames(scope, place, record, 'r.resource')
    scope.record = record
    if (visitOfHandle(this).admittedBy === 'gate' && isPersisted(record)) requireAllowed(scope.visit)
  }

  override get resources(): unknown {
    return this[handleScope].collection
  }

  override set resources(records: unknown) {
    const scope = this[handleScope]
    const place = ownPlace(scope, 'r.resources')
    if (!isCollection(records)) throw invalid('r.resources', 'an array or another iterable', records)
    const collection = rereadable(records)
    for (const record of collection) assertNames(scope, place, record, 'r.resources')
    if (scope.record === undefined) scope.names = scope.visit.site.namesOf(firstOf(collection))
    scope.collection = collection
  }

  override get input(): Readonly<Record<string, unknown>> {
    const { visit } = this[handleScope]
    const resource = this.resourceName
    if (resource === undefined) throw new NoSubjectError('r.input', 'users')
    const { site, body, route } = visit
    const singular = site.inflector.singular(resource)
    const values = inputOf(body, singular, site.models.get(resource) as Definition | undefined)
    // Values without a wrapper are those of the route's own resource. A hand-written form's loose fields are not.
    const isOwn = route?.resource === resource && (isExact(body) || site.models.has(resource))
    return isSubmitted(values) && (values !== body || isOwn) ? values : {}
  }

  override redirectTo(pattern: string, params?: Params): FastifyReply {
    const { reply, method } = visitOfHandle(this)
    return reply.redirect(this.pathTo(pattern, params), method === 'GET' || method === 'HEAD' ? 302 : 303)
  }

  override renderPage(source: string, options: PageOptions = {}): FastifyReply {
    const scope = this[handleScope]
    const pattern = parsePattern(source, 'view')
    pageOptions(options, '', `r.renderPage('${source}', ...)`)
    return sendPage(visitOfHandle(this), scope, resolvePattern(scope, pattern), pattern.identifier, options)
  }

  async visibleRows(model: object): Promise<object> {
    const definition = definitionOf(model)
    if (!definition) throw invalid('r.visibleRows', 'a model', model)
    const visit = visitOfHandle(this)
    await visit.loadAbility()
    const criteria = await visit.access.visibleRows(definition)
    return deferredWhere(async (other) => {
      if (other === definition) return criteria
      throw new InvalidQuery(other.name, `it was given the visible rows of "${definition.name}".`)
    })
  }

  keepForm(): string | undefined {
    const { request, reply, server } = visitOfHandle(this)
    // The app's hooks run before the action's own check.
    checkOrigin(request, server.app.options.csrf?.trustedOrigins ?? [])
    return keepForm(reply)
  }

  reveal<T>(records: T): T {
    visitOfHandle(this).screening.reveal(records)
    return records
  }

  override authorize(pattern: string = this.action ?? 'show'): void {
    const scope = this[handleScope]
    const target = requireTarget(scope, pattern)
    if (!scope.visit.ability) throw new NoAbilityError()
    if (!isAllowed(scope, target)) throw new ForbiddenError(`${placeName(target.place)}#${target.action}`)
  }
}

export const requestHandle: (scope: Scope) => RequestHandle = handleMaker(RequestHandle)

export function visitOfHandle(handle: object): RequestVisit {
  return (handle as Handle)[handleScope].visit as RequestVisit
}

/** What a body holds for a record: the values under the resource's singular name, or else the body itself. */
export function inputOf(body: unknown, singular: string, model: Definition | undefined): unknown {
  const wrapped = submittedValue(body, singular)
  const isField = !isSubmitted(wrapped) && model?.fields.has(singular)
  return (isField ? undefined : wrapped) ?? body ?? {}
}

function ownPlace({ outer, place }: Scope, member: string): Place {
  if (outer)
    throw new ControllerOnlyError(
      `Assigning ${member}`,
      'Assign it on request.r, or make a new handle with r(record).',
    )
  if (!place) throw new NoSubjectError(member, 'users')
  return place
}

function assertNames({ visit }: Scope, place: Place, record: object, member: string): readonly string[] {
  const names = visit.site.namesOf(record)
  if (names.length > 0 && !names.includes(place.resource)) refuseForeign(visit, place, names, member)
  return names
}

function refuseForeign(visit: Visit, { resource }: Place, [name]: readonly string[], member: string): void {
  breakRule(visit, 'assertResourceNameInController', () => new ForeignRecordError(resource, name, member))
}

function invalid(member: string, expected: string, value: unknown): Error {
  if (value instanceof Promise)
    return new InvalidResourceError(member, expected, 'a promise', ' Put await before it.')
  const advice = Array.isArray(value) ? ' A collection goes in r.resources.' : ''
  return new InvalidResourceError(member, expected, inspect(value, { depth: -1 }), advice)
}
