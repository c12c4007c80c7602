import fastifyCookie from '@fastify/cookie'
import fastifyRateLimit, { normalizeIP } from '@fastify/rate-limit'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { User } from '../models/user.js'
import { abilityOf } from './ability.js'
import { isDevelopment } from './environment.js'
import { checkMailSettings } from './mailer.js'
import { holderOf, holderOfApiToken, issueToken, lifetimes, revokeToken } from './tokens.js'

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
    user: User | undefined
  }
  interface Register {
    actor: User
  }
}

const cookie = {
  path: '/',
  httpOnly: true,
  sameSite: 'lax',
  secure: isDevelopment ? 'auto' : true,
} as const

export function httpError(statusCode: number, message: string) {
  return Object.assign(new Error(message), { statusCode })
}

/** Route options against guessing. They count by address and process: behind a proxy, set Fastify's trustProxy. */
export const limitAttempts = {
  async preHandler(request: FastifyRequest, reply: FastifyReply) {
    if (request.method === 'GET' || request.method === 'HEAD' || request.method === 'DELETE') return
    const count = await request.server.countAttempt(request)
    if (count.isAllowed || !count.isExceeded) return
    reply.header('retry-after', count.ttlInSeconds)
    throw httpError(429, 'Too many attempts.')
  },
}

export async function signIn(reply: FastifyReply, user: User) {
  // Each attempt is counted before it is checked, so that many at once cannot pass the limit. A right one is taken back.
  await reply.server.countAttempt(reply.request, { refund: true })
  await revokeToken(reply.request.cookies.session)
  reply.setCookie('session', await issueToken('session', user), { ...cookie, maxAge: lifetimes.session })
}

export async function signOut(reply: FastifyReply) {
  await revokeToken(reply.request.cookies.session)
  reply.clearCookie('session', cookie)
}

/** The page that was asked for before signing in. Never one of another site. */
export function returnPath(asked: unknown) {
  const isLocal = typeof asked === 'string' && /^\/(?![/\\])[!-~]*$/.test(asked)
  return isLocal ? asked : '/'
}

function bearerToken({ headers }: FastifyRequest) {
  return /^Bearer\b *(.*)/i.exec(headers.authorization ?? '')?.[1]
}

/** A hook for actions that hand out access. A stolen API token must not be able to outlive its revocation. */
export function refuseApiToken(request: FastifyRequest) {
  if (bearerToken(request) !== undefined) throw httpError(403, 'An API token cannot do this. Sign in.')
}

async function checkApiToken(request: FastifyRequest, reply: FastifyReply) {
  const { r, user } = request
  if (!r.action || bearerToken(request) === undefined) return
  if (!user) {
    reply.header('www-authenticate', 'Bearer error="invalid_token"')
    throw httpError(401, 'The API token is wrong, has expired or was revoked.')
  }
  if (['sessions', 'passwords', 'password_resets', 'personal_tokens'].includes(r.resourceName))
    refuseApiToken(request)
}

/** Sends a guest to the sign-in page, where the ability would answer 403. A form that was sent waits for its user. */
async function askToSignIn({ r, user, method, url, headers }: FastifyRequest, reply: FastifyReply) {
  if (
    user ||
    !r.action ||
    abilityOf(undefined).can(r.action, r.resourceName, r.resourceContext, r.resourceName)
  )
    return
  if (!headers.accept?.includes('text/html')) throw httpError(401, 'Sign in first.')
  return reply.redirect(
    r('sessions').pathTo('sessions#new', { return_to: method === 'GET' ? url : r.keepForm() }),
    303,
  )
}

/** For the logger's hooks.streamWrite. URLs are logged, and a token in one is as good as a password. */
export function hideResetTokens(line: string) {
  return line
    .replace(/(password_resets(?:\/|%2F)+)[\w-]{8,}/gi, '$1[hidden]')
    .replace(/pat_[\w-]{43}/g, 'pat_[hidden]')
}

/** Call it before registering magic-resource. */
export async function addAuthentication(app: FastifyInstance) {
  checkMailSettings()
  if (!app.hasPlugin('@fastify/cookie')) await app.register(fastifyCookie)
  if (!app.hasPlugin('@fastify/rate-limit')) await app.register(fastifyRateLimit, { global: false })
  const keyGenerator = ({ ip, r }: FastifyRequest) => `${r.resourceName}#${r.action} ${normalizeIP(ip)}`
  app.decorate('countAttempt', app.createRateLimit({ max: 10, timeWindow: '10 minutes', keyGenerator }))
  app.decorateRequest('user')
  app.addHook('onRequest', async (request, reply) => {
    // A browser would repeat the token in the Referer of its next requests, which proxies log.
    if (request.url.includes('password_resets/')) reply.header('referrer-policy', 'strict-origin')
    const token = bearerToken(request)
    if (token !== undefined) request.user = await holderOfApiToken(token)
    else if (request.cookies.session) request.user = await holderOf('session', request.cookies.session)
  })
  app.addHook('preHandler', checkApiToken)
  app.addHook('preHandler', askToSignIn)
}
