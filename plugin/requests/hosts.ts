import { BlockList, isIP, type ListenOptions } from 'node:net'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { MagicResourceOptions } from '../app/options.js'
import { HostNotAllowedError, NotLocalError, UnknownOriginError } from './errors.js'

const loopback = new BlockList()
loopback.addSubnet('127.0.0.0', 8)
loopback.addAddress('::1', 'ipv6')

function isLoopback(address = ''): boolean {
  const version = isIP(address)
  return version !== 0 && loopback.check(address, version === 4 ? 'ipv4' : 'ipv6')
}

/** The name in a `Host` header. Undefined where it holds more than a name and a port, as `localhost:1@other.example` does. */
function hostnameOf(host: string): string | undefined {
  return /^([\w.-]+?|\[[\da-f:.]+\])\.?(?::\d{1,5})?$/i.exec(host)?.[1]?.toLowerCase()
}

function isLocalHost(host: string): boolean {
  const name = hostnameOf(host) ?? ''
  return name === 'localhost' || name.endsWith('.localhost') || isLoopback(name.replace(/^\[|\]$/g, ''))
}

/**
 * Whether a request comes from this machine and names it. The name matters because of DNS rebinding, by which another
 * site's script reaches localhost under that site's name. What a proxy reports counts even without `trustProxy`, since
 * here it can only close the door.
 */
function isLocal({ headers, socket, server }: FastifyRequest): boolean {
  const entries = (name: string): string[] => headers[name]?.toString().split(/\s*,\s*/) ?? []
  const standard = (key: string): string[] =>
    Array.from(
      headers.forwarded?.matchAll(new RegExp(`\\b${key}="?([^";,]*)`, 'gi')) ?? [],
      ([, value = '']) => value,
    )
  const isUnixSocket = socket.remoteAddress === undefined && typeof server.server.address() === 'string'
  return (
    (isUnixSocket || isLoopback(socket.remoteAddress)) &&
    isLocalHost(headers.host ?? String(headers[':authority'])) &&
    [...entries('x-forwarded-for'), ...entries('x-real-ip')].every((address) => isLoopback(address)) &&
    [...entries('x-forwarded-host'), ...standard('host'), ...standard('for')].every(isLocalHost)
  )
}

/** Whether `hosts` names the request's host, exactly or as `*.example.com`. A lone `*` names none. */
function isListed({ host }: FastifyRequest, hosts: readonly string[]): boolean {
  const name = hostnameOf(host)
  return hosts.some((entry) => {
    const listed = entry.toLowerCase()
    return listed.startsWith('*.') ? name?.endsWith(listed.slice(1)) : name === listed
  })
}

/** The error for a request that the app must not answer, going by the options `hosts` and `authorize`. */
export function hostRefusal(
  request: FastifyRequest,
  { hosts = [], authorize }: MagicResourceOptions,
): Error | undefined {
  const takesAny = hosts.length > 0 ? hosts.includes('*') : authorize !== undefined
  if (takesAny || isListed(request, hosts) || isLocal(request)) return undefined
  const advice =
    hosts.length > 0
      ? 'Add the name to the option "hosts".'
      : 'An app without the option "authorize" answers only on localhost. Set "authorize", or, if the app is public or guarded elsewhere, list its names in the option "hosts".'
  return new HostNotAllowedError(request.host, request.ip, advice)
}

/** What absolute URLs start with. A client chooses its `Host` header, so that counts only where the app vouches for it. */
export function publicOrigin(request: FastifyRequest, { hosts = [], origin }: MagicResourceOptions): string {
  const configured = origin === undefined ? undefined : new URL(origin)
  const isOwnHost = configured
    ? hostnameOf(request.host) !== configured.hostname && isListed(request, hosts)
    : isListed(request, hosts) || isLocal(request)
  const protocol = configured?.protocol ?? (request.protocol === 'https' ? 'https:' : 'http:')
  const url = (isOwnHost && URL.parse(`${protocol}//${request.host}`)) || configured
  if (!url) throw new UnknownOriginError(request.host)
  return url.origin
}

/** Makes `listen` fail where it would open a port to the network on which every request is refused. */
export function requireLocalAddress(
  { server }: FastifyInstance,
  { hosts = [], authorize }: MagicResourceOptions,
): void {
  if (authorize || hosts.length > 0) return
  // Fastify's `onListen` hooks come too late, and their errors are only logged.
  const listen = server.listen.bind(server) as (...given: unknown[]) => typeof server
  server.listen = (...given: unknown[]) => {
    const host = (given[0] as ListenOptions | undefined)?.host
    if (host === undefined || isLoopback(host) || isLocalHost(host)) return listen(...given)
    process.nextTick(() => server.emit('error', new NotLocalError(host)))
    return server
  }
}
