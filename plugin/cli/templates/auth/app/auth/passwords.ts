import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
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
