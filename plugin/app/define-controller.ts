import { inspect } from 'node:util'
import type { FastifyInstance, FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import type { Place } from '../../views-runtime/core/place.js'
import type { ActionPattern, Locals, PagePattern } from '../../views-runtime/core/registry.js'
import type { Params } from '../../views-runtime/core/route.js'
import type { Site } from '../../views-runtime/core/site.js'
import type { HandleMembers, UnknownRecord } from '../../views-runtime/handle/view-handle.js'
import type { Subject } from '../../views-runtime/records/subject.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import { InvalidControllerError } from './errors.js'
import { isMap } from './expectations.js'

export interface PageOptions {
  readonly status?: number
  readonly locals?: Locals
  /** The name of a layout in `app/views/layouts`, or `false` for none. */
  readonly layout?: string | false
}

type Assignable<Resource> = UnknownRecord extends Resource ? object : Resource

/** `request.r`. */
export interface ControllerHandle<Resource = object> extends HandleMembers {
  /** A handle on another subject. */
  (other: Subject): ControllerHandle<UnknownRecord>
  /** The current record. Assigning `null` or `undefined` answers 404. */
  get resource(): Resource
  set resource(record: Assignable<Resource> | null | undefined)
  /** The current collection. An iterable that is no array comes back as it was assigned. */
  get resources(): readonly Resource[]
  set resources(records: Iterable<Assignable<Resource>>)
  /** The submitted values, with or without the resource's singular name around them. Nothing has checked them yet. */
  readonly input: Readonly<Record<string, unknown>>
  /** Redirects to an action: with 302 after GET, otherwise with 303. */
  redirectTo(pattern: ActionPattern, params?: Params): FastifyReply
  /** Sends another page than the action's own. */
  renderPage(pattern: PagePattern, options?: PageOptions): FastifyReply
  /** Answers 403 unless the user may run an action, by default this one, on the subject. It needs the option `authorize`. */
  authorize(pattern?: ActionPattern): void
  /** A `where` for the rows of a model that the user may see. */
  visibleRows(model: object): Promise<Record<never, never>>
  /**
   * Keeps the form that was sent, for a user whose session has ended. It gives the path to go to after signing in, where
   * the same `actor` finds the form as it was typed. Undefined where the request is no form.
   */
  keepForm(): string | undefined
  /** Lets records go out although the user may not see them, with all that is loaded into them and, in JSON, all fields. */
  reveal<Records>(records: Records): Records
}

/** The request that actions and hooks get. A hook that names no record type fits any controller. */
export interface ControllerRequest<Resource = object>
  extends Omit<
    FastifyRequest<{
      Params: Readonly<Record<string, string | undefined>>
      Querystring: Readonly<Record<string, unknown>>
    }>,
    'r'
  > {
  readonly r: ControllerHandle<Resource>
}

/** An action or a hook. Only a hook in Fastify's callback style takes `done`. */
export type Action<Resource = object> = (
  this: FastifyInstance,
  request: ControllerRequest<Resource>,
  reply: FastifyReply,
  done: HookHandlerDoneFunction,
) => unknown

type Hook<Resource> =
  | Action<Resource>
  | { readonly run: Action<Resource>; readonly only?: readonly string[]; readonly except?: readonly string[] }

export interface Controller<Resource = UnknownRecord> {
  /** Hooks that run before the action, in order. One that replies ends the request. */
  readonly before?: readonly Hook<Resource>[]
  /** `false` lets other sites send unsafe requests here, as a webhook needs. */
  readonly csrf?: boolean
  readonly [action: string]: Action<Resource> | readonly Hook<Resource>[] | boolean | undefined
}

/** Types a controller. With `defineController<Property>({ ... })`, `r.resource` is a `Property`. */
export function defineController<Resource = UnknownRecord>(
  controller: Controller<Resource>,
): Controller<Resource> {
  return controller
}

export type Handler = (
  this: FastifyInstance,
  request: FastifyRequest,
  reply: FastifyReply,
  done?: HookHandlerDoneFunction,
) => unknown

interface CheckedHook {
  readonly run: Handler
  readonly only: readonly string[] | undefined
  readonly except: readonly string[] | undefined
}

export interface CheckedController {
  /** How messages name it. */
  readonly label: string
  readonly file?: string
  readonly actions: ReadonlyMap<string, Handler>
  readonly before: readonly CheckedHook[]
  readonly checksOrigin: boolean
  readonly checkSite?: (site: Site, place: Place) => void
}

/** Under this key, a controller may hold a check that needs the whole app. It runs at boot. */
export const bootCheck: unique symbol = Symbol.for('magic-resource.boot-check')

/** What other frameworks call their hooks. Here they would pass for actions, and guard nothing. */
const foreignHook = /^(?:before_?(?:action|filter|each|all)|pre(?:handler|validation)|onrequest|middleware)$/i

type Refuse = (reason: string) => never

export function checkController(controller: unknown, label: string): CheckedController {
  const refuse: Refuse = (reason) => {
    throw new InvalidControllerError(label, reason)
  }
  if (!isMap(controller) || ![Object.prototype, null].includes(Object.getPrototypeOf(controller))) {
    refuse(`it is ${inspect(controller, { depth: 0 })}. Write defineController({ ... }) with a plain object.`)
  }

  const { before = [], csrf = true, ...rest } = controller
  if (!Array.isArray(before))
    refuse('before must be an array. Write before: [hook, { only: [...], run: hook }].')
  if (typeof csrf !== 'boolean') refuse(`csrf is ${inspect(csrf)}. Write csrf: false, or leave it out.`)
  const actions = new Map<string, Handler>()
  for (const [name, action] of Object.entries(rest)) {
    if (foreignHook.test(name)) refuse(`${name} would never run. Write before: [hook].`)
    if (typeof action === 'function') actions.set(name, action as Handler)
    else
      refuse(
        `${name} is ${inspect(action, { depth: 0 })}. Only before and csrf are not functions.${didYouMean(name, ['before', 'csrf'])}`,
      )
  }
  const checkSite = Reflect.get(controller, bootCheck) as CheckedController['checkSite']
  const hooks = before.map((hook) => checkHook(hook, refuse))
  return { label, actions, before: hooks, checksOrigin: csrf, checkSite }
}

function checkHook(hook: unknown, refuse: Refuse): CheckedHook {
  const { run, only, except, ...unknown } = isMap(hook) ? hook : ({ run: hook } as Record<string, unknown>)
  const [stray] = Object.keys(unknown)
  if (stray) refuse(`a hook has the key ${stray}. It takes run, only and except.`)
  if (typeof run !== 'function')
    refuse(`a hook is ${inspect(run)}. Write a function, or { only: [...], run: function }.`)

  function actionNames(names: unknown): string[] | undefined {
    if (names === undefined) return undefined
    const list = [names].flat()
    return list.every((name) => typeof name === 'string')
      ? list
      : refuse(`only and except take action names, not ${inspect(names)}.`)
  }
  return { run: run as Handler, only: actionNames(only), except: actionNames(except) }
}
