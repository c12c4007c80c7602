import type { FastifyReply, FastifyRequest } from 'fastify'
import { environment } from '../../config/environment.js'
import { Session } from '../models/session.js'
import type { User } from '../models/user.js'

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

/** Route options against guessing. An attempt counts from its start, so that many at once cannot pass the limit. */
export const limitAttempts = {
  async preHandler(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    if (request.method !== 'POST' && request.method !== 'PATCH' && request.method !== 'PUT') return
    const count = await request.server.countAttempt(request)
    if (count.isAllowed || !count.isExceeded) return
    reply.header('retry-after', count.ttlInSeconds)
    throw Object.assign(new Error('Too many attempts.'), { statusCode: 429 })
  },
}

/** A right password does not count towards the limit. */
export async function forgiveAttempt(request: FastifyRequest): Promise<void> {
  await request.server.countAttempt(request, { refund: true })
}

/** A form that is sent after its session has ended waits until its user has signed in again. */
export async function keepFormOfGuest({ r, user }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const isPublic = r.resourceContext === 'search' || r.resourceName === 'sessions'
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

export async function loadUser(request: FastifyRequest): Promise<void> {
  const token = sessionToken(request)
  if (token) request.user = await Session.userOf(token)
}

export function signIn(reply: FastifyReply, { token, expires }: Session): void {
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
