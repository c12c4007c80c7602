import type { FastifyInstance, FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import type { ActionPattern, Locals, PagePattern } from '../../../views-runtime/core/registry.js'
import type { Params } from '../../../views-runtime/core/route.js'
import type { HandleMembers, UnknownRecord } from '../../../views-runtime/handle/view-handle.js'
import type { Subject } from '../../../views-runtime/records/subject.js'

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
