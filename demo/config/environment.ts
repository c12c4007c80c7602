import { join } from 'node:path'

const isProduction = process.env.NODE_ENV === 'production'

/** The values in this file are public, so production must bring its own. */
function secret(name: string, sample: string): string {
  const value = process.env[name] || (isProduction ? undefined : sample)
  if (value === undefined) throw new Error(`Set the environment variable ${name}.`)
  return value
}

export const environment = {
  isProduction,
  port: Number(process.env.PORT || 3000),
  /** A `postgres://` URL, or the path of a SQLite file. */
  database: process.env.DATABASE_URL || join(import.meta.dirname, '../storage/demo.sqlite'),
  cookieSecret: secret('COOKIE_SECRET', 'a secret for development only'),
  sampleAccount: { email: 'agent@example.com', password: secret('SAMPLE_PASSWORD', 'open-house') },
}
