import type { FastifyReply, FastifyRequest } from 'fastify'
import { environment } from '../../config/environment.js'
import { PersonalToken } from '../models/personal_token.js'
import { Session } from '../models/session.js'
import { digestOf, type IssuedToken } from '../models/tokens.js'
import { User } from '../models/user.js'

declare module 'fastify' {
  interface FastifyRequest {
    /** Undefined for a guest. */
    user: User | undefined
  }
  interface FastifyInstance {
    countAttempt: ReturnType<FastifyInstance['createRateLimit']>
  }
}

declare module 'magic-resource' {
  interface Shared {
    /** The request's path and query. */
    url: string
    user: User | undefined
  }
  interface Register {
    actor: User
  }
}

export function httpError(statusCode: number, message: string): Error {
  return Object.assign(new Error(message), { statusCode })
}

/** Route options against guessing. An attempt counts from its start, so that many at once cannot pass the limit. */
export const limitAttempts = {
  async preHandler(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    if (request.method !== 'POST' && request.method !== 'PATCH' && request.method !== 'PUT') return
    const count = await request.server.countAttempt(request)
    if (count.isAllowed || !count.isExceeded) return
    reply.header('retry-after', count.ttlInSeconds)
    throw httpError(429, 'Too many attempts.')
  },
}

/** A right password does not count towards the limit. */
export async function forgiveAttempt(request: FastifyRequest): Promise<void> {
  await request.server.countAttempt(request, { refund: true })
}

/** A form that is sent after its session has ended waits until its user has signed in again. */
export async function keepFormOfGuest({ r, user }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const isPublic = r.resourceContext === 'search' || ['sessions', 'invitations'].includes(r.resourceName)
  const page = user || isPublic || !r.action ? undefined : r.keepForm()
  return page && reply.redirect(r('sessions').pathTo('sessions#new', { _return: page }), 303)
}

const cookie = {
  path: '/',
  httpOnly: true,
  sameSite: 'lax',
  secure: environment.isDevelopment ? 'auto' : true,
  signed: true,
} as const

export function sessionToken(request: FastifyRequest): string {
  return request.unsignCookie(request.cookies.session ?? '').value ?? ''
}

function bearerToken({ headers }: FastifyRequest): string | undefined {
  return /^Bearer\b *(.*)/i.exec(headers.authorization ?? '')?.[1]
}

/** A hook for actions that hand out access. A stolen API token must not be able to outlive its revocation. */
export function refuseApiToken(request: FastifyRequest): void {
  if (bearerToken(request) !== undefined) throw httpError(403, 'An API token cannot do this. Sign in.')
}

export async function loadUser(request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const [bearer, session] = [bearerToken(request), sessionToken(request)]
  if (bearer === undefined) {
    if (session) request.user = await Session.userOf(session)
    return
  }
  const found = await PersonalToken.findBy({ token_digest: digestOf(bearer) })
  request.user = found && (await User.findBy({ id: found.user_id, disabled_at: null }))
  if (request.user) return
  reply.header('www-authenticate', 'Bearer error="invalid_token"')
  throw httpError(401, 'The API token is wrong, or was revoked.')
}

/** For the logger. URLs are logged, and a token in one is as good as a password. */
export function hideTokens(line: string): string {
  return line.replace(/(invitations\/|pat_)[\w-]{43}/g, '$1[hidden]')
}

export function signIn(reply: FastifyReply, { token, expires }: IssuedToken): void {
  reply.setCookie('session', token, { ...cookie, expires })
}

export async function signOut(request: FastifyRequest, reply: FastifyReply): Promise<void> {
  await Session.end(sessionToken(request))
  reply.clearCookie('session', cookie)
}

/** A new password signs its user out of every other browser. */
export async function endOtherSessions(request: FastifyRequest & { r: { resource: User } }): Promise<void> {
  const { r } = request
  if (r.input.password) await Session.endOthers(r.resource, sessionToken(request))
}
