import type { GeneratedNames } from '../../code/resource-names.js'
import type { Files } from '../../code/write-files.js'

/** What the controllers and the server stand on. */
export function libraryFiles({ resource, singular, model }: GeneratedNames, prefix: string): Files {
  return {
    'app/auth/passwords.ts': `import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import { z } from 'zod'

export const newPassword = z.string().min(12).max(200)

// One of OWASP's settings for scrypt. Each hash names its own, so these can be raised later.
const cost = { N: 2 ** 15, r: 8, p: 3 }

function derive(password: string, salt: string, { N, r, p }: typeof cost) {
  return new Promise<Buffer>((resolve, reject) => {
    const options = { N, r, p, maxmem: 256 * N * r }
    scrypt(password.normalize(), salt, 32, options, (error, key) => (error ? reject(error) : resolve(key)))
  })
}

export async function hashPassword(password: string) {
  const salt = randomBytes(16).toString('hex')
  const key = await derive(password, salt, cost)
  return ['scrypt', cost.N, cost.r, cost.p, salt, key.toString('hex')].join(':')
}

/** Takes as long without a hash, so that the time does not tell who has an account. */
export async function isPasswordOf(hash: string | null | undefined, password: string) {
  const [, N = cost.N, r = cost.r, p = cost.p, salt = '', key = ''] = hash?.split(':') ?? []
  const derived = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) })
  const stored = Buffer.from(key, 'hex')
  return stored.length === derived.length && timingSafeEqual(stored, derived)
}
`,
    'app/auth/tokens.ts': `import { createHash, randomBytes } from 'node:crypto'
import { currentTransaction } from 'magic-resource/kysely'
import { db } from '../../db/database.js'
import { ${model} } from '../models/${singular}.js'
import { hashPassword } from './passwords.js'

type Purpose = 'session' | 'reset'

declare module '../../db/database.js' {
  interface Tables {
    ${singular}_tokens: { digest: string; purpose: Purpose; ${singular}_id: number; expires_at: string }
  }
}

/** In seconds. */
export const lifetimes = { session: 14 * 24 * 3600, reset: 3600 }

// The table holds only digests, so a copy of it signs nobody in.
function digestOf(token: string) {
  return createHash('sha256').update(token).digest('hex')
}

function tokens() {
  return currentTransaction(db).selectFrom('${singular}_tokens')
}

function deletion() {
  return currentTransaction(db).deleteFrom('${singular}_tokens')
}

export async function issueToken(purpose: Purpose, user: ${model}) {
  const token = randomBytes(32).toString('base64url')
  const expires_at = new Date(Date.now() + lifetimes[purpose] * 1000).toISOString()
  await deletion().where('expires_at', '<', new Date().toISOString()).execute()
  await currentTransaction(db)
    .insertInto('${singular}_tokens')
    .values({ digest: digestOf(token), purpose, ${singular}_id: user.id, expires_at })
    .execute()
  return token
}

export async function holderOf(purpose: Purpose, token = '') {
  const row = await tokens()
    .select('${singular}_id')
    .where('digest', '=', digestOf(token))
    .where('purpose', '=', purpose)
    .where('expires_at', '>', new Date().toISOString())
    .executeTakeFirst()
  return row && ${model}.find(row.${singular}_id)
}

/** Says whether the token was still there. Of two requests with one token, that is so for only one. */
export async function revokeToken(token = '') {
  const { numDeletedRows } = await deletion().where('digest', '=', digestOf(token)).executeTakeFirstOrThrow()
  return numDeletedRows > 0
}

/** Uses up the token that allows it, and ends all the user's sessions and reset links. False where it was used already. */
export async function changePassword(user: ${model}, password: string, token: string | undefined) {
  const password_hash = await hashPassword(password)
  return ${model}.transaction(async () => {
    if (!(await revokeToken(token))) return false
    await currentTransaction(db).updateTable('${resource}').set({ password_hash }).where('id', '=', user.id).execute()
    await deletion().where('${singular}_id', '=', user.id).execute()
    return true
  })
}
`,
    'app/auth/authentication.ts': `import fastifyCookie from '@fastify/cookie'
import fastifyRateLimit from '@fastify/rate-limit'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { ${model} } from '../models/${singular}.js'
import { abilityOf } from './ability.js'
import { checkMailSettings } from './mailer.js'
import { holderOf, issueToken, lifetimes, revokeToken } from './tokens.js'

declare module 'fastify' {
  interface FastifyRequest {
    /** Undefined for a guest. */
    user: ${model} | undefined
  }
}

declare module 'magic-resource' {
  interface Shared {
    user: ${model} | undefined
  }
}

const cookie = {
  path: '/',
  httpOnly: true,
  sameSite: 'lax',
  secure: process.env.NODE_ENV === 'production' || 'auto',
} as const

/** Route options against guessing. They count by address and process: behind a proxy, set Fastify's trustProxy. */
export const limitAttempts = {
  config: {
    rateLimit: { max: 10, timeWindow: '10 minutes', allowList: ({ method }: FastifyRequest) => method === 'GET' },
  },
}

export async function signIn(reply: FastifyReply, user: ${model}) {
  await revokeToken(reply.request.cookies.session)
  reply.setCookie('session', await issueToken('session', user), { ...cookie, maxAge: lifetimes.session })
}

export async function signOut(reply: FastifyReply) {
  await revokeToken(reply.request.cookies.session)
  reply.clearCookie('session', cookie)
}

/** The page that was asked for before signing in. Never one of another site. */
export function returnPath(asked: unknown) {
  const isLocal = typeof asked === 'string' && /^\\/(?![/\\\\])[!-~]*$/.test(asked)
  return isLocal ? asked : '/'
}

/** Sends a guest to the sign-in page, where the ability would answer 403. */
async function askToSignIn({ r, user, method, url, headers }: FastifyRequest, reply: FastifyReply) {
  if (user || !r.action || abilityOf(undefined).can(r.action, r.resourceName, r.resourceContext, r.resourceName)) return
  if (!headers.accept?.includes('text/html')) throw Object.assign(new Error('Sign in first.'), { statusCode: 401 })
  return reply.redirect(r('sessions').pathTo('sessions#new', { return_to: method === 'GET' ? url : undefined }), 303)
}

/** Call it before registering magic-resource. */
export async function addAuthentication(app: FastifyInstance) {
  checkMailSettings()
  if (!app.hasPlugin('@fastify/cookie')) await app.register(fastifyCookie)
  if (!app.hasPlugin('@fastify/rate-limit')) await app.register(fastifyRateLimit, { global: false })
  app.decorateRequest('user')
  app.addHook('onRequest', async (request) => {
    if (request.cookies.session) request.user = await holderOf('session', request.cookies.session)
  })
  app.addHook('preHandler', askToSignIn)
}
`,
    'app/auth/ability.ts': `import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import { caslAbility } from 'magic-resource'
import type { ${model} } from '../models/${singular}.js'

/** Who may do what. All else is closed, and of two rules the later one wins. */
export function abilityOf(user: ${model} | undefined) {
  const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
  if (user) {
    // A condition narrows every list, select and link as well: can('manage', 'books', { ${singular}_id: user.id })
    can('manage', 'all')
    // Whoever may change an address may take over its account.
    cannot(['new', 'create', 'edit', 'update', 'destroy'], '${resource}')
    cannot('new', 'sessions')
  } else {
    can(['new', 'create'], 'sessions')
    can('manage', 'password_resets')
  }
  return caslAbility(build())
}
`,
    'app/auth/mailer.ts': `import { createTransport } from 'nodemailer'

const { SMTP_URL, MAIL_FROM, APP_URL, PORT = 3000 } = process.env

/** What links in mail start with. A request's own host will not do, because the client chooses it. */
export const origin = (APP_URL || \`http://localhost:\${PORT}\`).replace(/\\/$/, '')

export function checkMailSettings() {
  if (process.env.NODE_ENV === 'production' && !(SMTP_URL && MAIL_FROM && APP_URL))
    throw new Error('Set SMTP_URL, MAIL_FROM and APP_URL, so that a password can be reset by mail.')
}

export const mailer = {
  /** Without SMTP_URL, which only development allows, mail goes to the log. */
  async send(mail: { to: string; subject: string; text: string }) {
    if (SMTP_URL) await createTransport(SMTP_URL).sendMail({ from: MAIL_FROM || 'app@localhost', ...mail })
    else console.log(\`Mail to \${mail.to}: \${mail.subject}\\n\${mail.text}\`)
  },
}
`,
    [`scripts/create-${singular}.ts`]: `import { origin } from '../app/auth/mailer.js'
import { issueToken } from '../app/auth/tokens.js'
import { ${model} } from '../app/models/${singular}.js'
import { db } from '../db/database.js'
import { migrate } from '../db/migrate.js'

// npm run create-${singular} -- ada@example.com [field=value...]
// It prints a link for choosing the password, which so stays out of the shell's history.
async function create([email, ...fields]: string[]) {
  await migrate()
  const values = Object.fromEntries(fields.map((field) => field.split(/=(.*)/s, 2)))
  const user = await ${model}.create({ ...values, email })
  const token = await issueToken('reset', user)
  console.log(\`Start the app, and choose a password within an hour:\\n\${origin}${prefix}/password_resets/\${token}/edit\`)
}

create(process.argv.slice(2))
  .catch((error) => {
    console.error(error.message)
    process.exitCode = 1
  })
  .finally(() => db.destroy())
`,
  }
}

export function tokensMigration({ resource, singular }: GeneratedNames): string {
  return `import type { Kysely } from 'kysely'

export async function up(db: Kysely<unknown>) {
  await db.schema
    .createTable('${singular}_tokens')
    .addColumn('digest', 'text', (column) => column.primaryKey().notNull())
    .addColumn('purpose', 'text', (column) => column.notNull())
    .addColumn('${singular}_id', 'integer', (column) => column.notNull().references('${resource}.id').onDelete('cascade'))
    .addColumn('expires_at', 'text', (column) => column.notNull())
    .execute()
  for (const column of ['${singular}_id', 'expires_at'])
    await db.schema.createIndex(\`${singular}_tokens_\${column}_index\`).on('${singular}_tokens').column(column).execute()
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('${singular}_tokens').execute()
}
`
}
