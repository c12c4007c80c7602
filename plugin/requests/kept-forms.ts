import { randomUUID } from 'node:crypto'
import { parse, stringifySetCookie } from 'cookie'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ReturnedForm } from '../../views-runtime/core/scope.js'
import { fieldError } from '../../views-runtime/fields/form-errors.js'
import { isPassword } from '../../views-runtime/fields/secrets.js'
import { isSubmitted, submittedValue } from '../../views-runtime/fields/values/submitted.js'
import { isLocalPath, withQueryParam } from '../../views-runtime/paths/current-path.js'
import { type FormStamp, ownerDigest, stampIn } from './form-stamp.js'

// A form that is sent after its user's session has ended waits here, in memory, until that user has signed in again.
// The page's URL names the form, and a cookie the browser, so that nobody can send another a link to a filled form.

const cookieName = 'magic_forms'
const param = '_kept'
const lifetime = 24 * 3600 * 1000
/** In characters. Guests can send forms, so the oldest make way for new ones. */
const capacity = 20_000_000
const overhead = 2000

interface KeptForm extends Pick<ReturnedForm, 'method' | 'path' | 'body'> {
  readonly stamp: FormStamp
  readonly size: number
  readonly timer: NodeJS.Timeout
}

const kept = new Map<string, KeptForm>()
let total = 0

function drop(key: string): void {
  const form = kept.get(key)
  if (!form) return
  clearTimeout(form.timer)
  total -= form.size
  kept.delete(key)
}

function browserOf({ headers }: FastifyRequest): string | undefined {
  return parse(headers.cookie ?? '')[cookieName]?.slice(0, 36)
}

/** A copy without passwords, and without files, which go when the request ends. */
function withoutSecrets(value: unknown): unknown {
  if (value instanceof Blob) return ''
  if (Array.isArray(value)) return value.map(withoutSecrets)
  if (!isSubmitted(value)) return value
  const entries = Reflect.ownKeys(value).map((name) => [name, submittedValue(value, name)] as const)
  return Object.fromEntries(
    entries
      .filter(([name, each]) => !(typeof name === 'string' && typeof each === 'string' && isPassword(name)))
      .map(([name, each]) => [name, withoutSecrets(each)]),
  )
}

/** Gives the path of the page that will show the form again. Undefined where the request is no form that names one. */
export function keepForm(reply: FastifyReply): string | undefined {
  const { request } = reply
  const stamp = stampIn(request.body)
  if (!stamp?.page || !stamp.owner) return stamp?.page
  forgetKeptForm(request)
  const browser = browserOf(request) ?? randomUUID()
  const key = `${browser} ${stamp.id}`
  const body = withoutSecrets(request.body)
  const size = JSON.stringify(body).length + overhead
  drop(key)
  for (const oldest of kept.keys()) {
    if (total + size <= capacity) break
    drop(oldest)
  }
  const path = request.url.split('?', 1)[0] as string
  const timer = setTimeout(drop, lifetime, key).unref()
  kept.set(key, { method: request.method, path, body, stamp, size, timer })
  total += size

  const cookie = { name: cookieName, value: browser, path: '/', secure: request.protocol === 'https' }
  reply.header('set-cookie', stringifySetCookie({ ...cookie, httpOnly: true, sameSite: 'lax' }))
  const page = withQueryParam(stamp.page, param, [stamp.id])
  // Resolving `/.//host` gives the address of another site.
  return isLocalPath(page) ? page : undefined
}

/** The form that a page's URL asks for, if this actor has typed it in this browser. */
export function keptFormFor(
  request: FastifyRequest,
  actor: unknown,
  locale: string,
): ReturnedForm | undefined {
  const id = submittedValue(request.query, param)
  const form = typeof id === 'string' ? kept.get(`${browserOf(request)} ${id}`) : undefined
  if (!form || form.stamp.owner !== ownerDigest(form.stamp.id, actor)) return undefined
  const { method, path, body } = form
  return { method, path, body, errors: { '': [fieldError('unsaved', locale)] }, isShown: false }
}

/** Once the form that showed it has been sent, the kept copy is out of date. */
export function forgetKeptForm(request: FastifyRequest): void {
  const page = kept.size > 0 ? stampIn(request.body)?.page : undefined
  const id = page && URL.parse(page, 'http://localhost')?.searchParams.get(param)
  if (id) drop(`${browserOf(request)} ${id}`)
}
