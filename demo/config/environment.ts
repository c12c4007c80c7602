import { dirname, join } from 'node:path'

const isDevelopment = ['development', 'test'].includes(process.env.NODE_ENV ?? '')

/** The values in this file are public, so only development and tests may use them. */
function secret(name: string, sample: string): string {
  const value = process.env[name] || (isDevelopment ? sample : undefined)
  if (value === undefined) throw new Error(`Set the environment variable ${name}, or NODE_ENV=development.`)
  return value
}

const { SMTP_URL, MAIL_FROM } = process.env
const storage = join(import.meta.dirname, '../storage')
const database = process.env.DATABASE_URL || join(storage, 'demo.sqlite')

export const environment = {
  isDevelopment,
  port: Number(process.env.PORT || 3000),
  /** What absolute URLs start with, behind a proxy. */
  origin: process.env.APP_URL || undefined,
  /** A `postgres://` URL, or the path of a SQLite file. */
  database,
  /** The folder of the photos. */
  attachments:
    process.env.ATTACHMENTS_PATH ||
    join(database.includes('://') ? storage : dirname(database), 'attachments'),
  /** Where invitations are mailed through, and from whom. */
  mail: SMTP_URL && MAIL_FROM ? { url: SMTP_URL, from: MAIL_FROM } : undefined,
  // These are getters, so that the command line can load the app without secrets.
  get cookieSecret(): string {
    return secret('COOKIE_SECRET', 'a secret for development only')
  },
  get sampleAccount(): { email: string; password: string } {
    return { email: 'agent@example.com', password: secret('SAMPLE_PASSWORD', 'open-house') }
  },
}
