import { randomUUID } from 'node:crypto'
import { issueToken } from '../app/auth/tokens.js'
import { User } from '../app/models/user.js'
import { buildApp as buildGuestApp } from '../app.js'

/** Valid values for one more user. The tests sign in as such a user, so a role that you set here applies to them. */
export async function sampleUser() {
  const email = `${randomUUID()}@example.com`
  return { email }
}

export async function createUser(password_hash: string | null = null, values: object = {}) {
  return User.create({ ...(await sampleUser()), ...values }, { set: { password_hash } })
}

/** Signs in as a new user, who has these `values`, such as a role. */
export async function signIn({ headers }: { headers: Record<string, string> }, values: object = {}) {
  headers.cookie = `session=${await issueToken('session', await createUser(null, values))}`
}

/** The app, as someone meets it who has signed in. */
export async function buildApp() {
  const app = await buildGuestApp()
  const cookie = `session=${await issueToken('session', await createUser())}`
  const inject = app.inject.bind(app)
  app.inject = ((given: string | { url: string; headers?: { cookie?: string } }) => {
    const options = typeof given === 'string' ? { url: given } : given
    const cookies = [cookie, options.headers?.cookie].filter(Boolean).join('; ')
    return inject({ ...options, headers: { ...options.headers, cookie: cookies } })
  }) as typeof app.inject
  return app
}
