import { inspect } from 'node:util'
import { parse, stringifySetCookie } from 'cookie'
import type { FastifyReply } from 'fastify'
import type { Flash } from '../../views-runtime/core/scope.js'
import { InvalidFlashError } from './errors.js'

const name = 'magic_flash'
/** Browsers drop a cookie of more than 4,096 bytes. */
const maxLength = 3800

/** One request's flashes: those that its cookie brought, and those added since. */
export class FlashCookie {
  readonly #reply: FastifyReply
  readonly #wasSent: boolean
  #flashes: readonly Flash[]
  /** How many this request has added. */
  added = 0

  constructor(reply: FastifyReply) {
    const header = reply.request.headers.cookie
    const value = header?.includes(name) ? parse(header)[name] : undefined
    this.#reply = reply
    this.#wasSent = value !== undefined
    this.#flashes = value ? decode(value) : []
  }

  add(flash: Flash): void {
    if (typeof flash.kind !== 'string' || typeof flash.text !== 'string') {
      throw new InvalidFlashError(`${inspect(flash.kind)} and ${inspect(flash.text, { depth: 0 })}`)
    }
    this.#flashes = [...this.#flashes, flash]
    this.added++
    this.#write(this.#fitted())
  }

  /** Drops those that were added after the first so many. */
  keepAdded(count: number): void {
    if (count === this.added) return
    this.#flashes = this.#flashes.slice(0, count - this.added)
    this.added = count
    this.#write(this.#flashes.length > 0 ? this.#fitted() : undefined)
  }

  /** All of them, which the browser then need not keep. */
  take(): readonly Flash[] {
    if (this.#wasSent || this.#flashes.length > 0) this.#write(undefined)
    return this.#flashes
  }

  #fitted(): string {
    let kept = this.#flashes
    let value = encode(kept)
    if (value.length > maxLength) {
      this.#reply.log.warn(
        `The flashes need more than the ${maxLength} bytes that a cookie holds, and were shortened.`,
      )
    }
    for (let length = 2000; value.length > maxLength; length = Math.floor(length * 0.8)) {
      kept = length > 40 ? this.#flashes.map((flash) => shortened(flash, length)) : kept.slice(1)
      value = encode(kept)
    }
    return value
  }

  #write(value: string | undefined): void {
    const reply = this.#reply
    const earlier = reply.getHeader('set-cookie')
    const cookies =
      earlier === undefined ? [] : [earlier].flat().filter((each) => !String(each).startsWith(`${name}=`))
    if (value !== undefined || this.#wasSent) {
      const secure = reply.request.protocol === 'https'
      const maxAge = value === undefined ? 0 : undefined
      cookies.push(
        stringifySetCookie({ name, value, path: '/', httpOnly: true, sameSite: 'lax', secure, maxAge }),
      )
    }
    if (earlier !== undefined) reply.removeHeader('set-cookie')
    if (cookies.length > 0) reply.header('set-cookie', cookies)
  }
}

function shortened({ kind, text }: Flash, length: number): Flash {
  const characters = [...text]
  return { kind, text: characters.length > length ? `${characters.slice(0, length).join('')}…` : text }
}

function encode(flashes: readonly Flash[]): string {
  return Buffer.from(JSON.stringify(flashes.map(({ kind, text }) => [kind, text]))).toString('base64url')
}

function decode(value: string): Flash[] {
  try {
    const pairs: unknown[][] = JSON.parse(Buffer.from(value, 'base64url').toString())
    return pairs.flatMap(([kind, text]) =>
      typeof kind === 'string' && typeof text === 'string' ? { kind, text } : [],
    )
  } catch {
    // The cookie is not one that we wrote, so it is ignored.
    return []
  }
}
