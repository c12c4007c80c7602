import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

const cost = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 }

function derive(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize(), salt, 32, cost, (error, key) => (error ? reject(error) : resolve(key)))
  })
}

/** `scrypt:<salt>:<key>` */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex')
  return `scrypt:${salt}:${(await derive(password, salt)).toString('hex')}`
}

/** Takes as long without a hash, so that the time does not tell who has an account. */
export async function verifyPassword(password: string, hash: string | null | undefined): Promise<boolean> {
  const [, salt = '', key] = hash?.split(':') ?? []
  const derived = await derive(password, salt)
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, 'hex'))
}
