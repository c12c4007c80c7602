import { dirname, join } from 'node:path'

const isProduction = process.env.NODE_ENV === 'production'

/** The values in this file are public, so production must bring its own. */
function secret(name: string, sample: string): string {
  const value = process.env[name] || (isProduction ? undefined : sample)
  if (value === undefined) throw new Error(`Set the environment variable ${name}.`)
  return value
}

const storage = join(import.meta.dirname, '../storage')
const database = process.env.DATABASE_URL || join(storage, 'demo.sqlite')

export const environment = {
  isProduction,
  port: Number(process.env.PORT || 3000),
  /** A `postgres://` URL, or the path of a SQLite file. */
  database,
  /** The folder of the photos. */
  attachments:
    process.env.ATTACHMENTS_PATH ||
    join(database.includes('://') ? storage : dirname(database), 'attachments'),
  cookieSecret: secret('COOKIE_SECRET', 'a secret for development only'),
  sampleAccount: { email: 'agent@example.com', password: secret('SAMPLE_PASSWORD', 'open-house') },
}
