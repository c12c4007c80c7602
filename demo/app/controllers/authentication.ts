import type { FastifyReply, FastifyRequest } from 'fastify'
import { environment } from '../../config/environment.js'
import { Session } from '../models/session.js'
import type { User } from '../models/user.js'

declare module 'fastify' {
  interface FastifyRequest {
    /** Undefined for a guest. */
    user: User | undefined
  }
}

declare module 'magic-resource' {
  interface Shared {
    user: User | undefined
  }
  interface Register {
    actor: User
  }
}

/** Route options against guessing. */
export const limitAttempts = {
  config: {
    rateLimit: {
      max: 20,
      timeWindow: '5 minutes',
      allowList: ({ method }: FastifyRequest) => method === 'GET',
    },
  },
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
