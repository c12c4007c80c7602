import { inspect } from 'node:util'
import { parse, stringifySetCookie } from 'cookie'
import type { FastifyReply } from 'fastify'
import { type ComponentChildren, h } from 'preact'
import type { Flash, FlashLink } from '../../views-runtime/core/scope.js'
import { isLocalPath } from '../../views-runtime/paths/current-path.js'
import { InvalidFlashError } from './errors.js'

const name = 'magic_flash'
/** Browsers drop a cookie of more than 4,096 bytes. */
const maxLength = 3800

/** As the cookie holds it. The links come in the order in which their labels stand in the text. One that is not in it follows it. */
interface StoredFlash extends Pick<Flash, 'kind' | 'text'> {
  readonly links: readonly FlashLink[]
}

/** One request's flashes: those that its cookie brought, and those added since. */
export class FlashCookie {
  readonly #reply: FastifyReply
  readonly #wasSent: boolean
  #flashes: readonly StoredFlash[]
  /** How many this request has added. */
  added = 0

  constructor(reply: FastifyReply) {
    const header = reply.request.headers.cookie
    const value = header?.includes(name) ? parse(header)[name] : undefined
    this.#reply = reply
    this.#wasSent = value !== undefined
    this.#flashes = value ? decode(value) : []
  }

  add(flash: Flash, links: readonly FlashLink[] = []): void {
    if (typeof flash.kind !== 'string' || typeof flash.text !== 'string') {
      throw new InvalidFlashError(`${inspect(flash.kind)} and ${inspect(flash.text, { depth: 0 })}`)
    }
    this.#flashes = [...this.#flashes, { ...flash, links }]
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
    return this.#flashes.map(withContent)
  }

  #fitted(): string {
    let kept = this.#flashes
    if (encode(kept).length > maxLength) kept = kept.map((flash) => ({ ...flash, links: [] }))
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

function shortened({ kind, text }: Flash, length: number): StoredFlash {
  const characters = [...text]
  return {
    kind,
    text: characters.length > length ? `${characters.slice(0, length).join('')}…` : text,
    links: [],
  }
}

/** The cookie is not signed, so a link may lead only to this site. */
function withContent({ kind, text, links }: StoredFlash): Flash {
  const content: ComponentChildren[] = []
  let rest = text
  for (const { label, href } of links) {
    const start = rest.indexOf(label)
    content.push(
      start < 0 ? `${rest} ` : rest.slice(0, start),
      isLocalPath(href) ? h('a', { href }, label) : label,
    )
    rest = start < 0 ? '' : rest.slice(start + label.length)
  }
  return content.length > 0 ? { kind, text, content: [...content, rest] } : { kind, text }
}

function encode(flashes: readonly StoredFlash[]): string {
  const entries = flashes.map(({ kind, text, links }) => [
    kind,
    text,
    ...links.map(({ label, href }) => [label, href]),
  ])
  return Buffer.from(JSON.stringify(entries)).toString('base64url')
}

function decode(value: string): StoredFlash[] {
  try {
    const entries: [unknown, unknown, ...string[][]][] = JSON.parse(
      Buffer.from(value, 'base64url').toString(),
    )
    return entries.flatMap(([kind, text, ...links]) =>
      typeof kind === 'string' && typeof text === 'string'
        ? { kind, text, links: links.map(([label, href]) => ({ label: String(label), href })) }
        : [],
    )
  } catch {
    // The cookie is not one that we wrote, so it is ignored.
    return []
  }
}
