import { inspect } from 'node:util'
import type { FastifyInstance, FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import type { Place } from '../../../views-runtime/core/place.js'
import type { Site } from '../../../views-runtime/core/site.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { isMap } from '../config/expectations.js'
import { InvalidControllerError } from './errors.js'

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
