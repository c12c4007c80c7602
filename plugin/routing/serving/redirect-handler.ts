import type { FastifyReply, FastifyRequest } from 'fastify'
import { encodeParam, NATURAL } from '../building/spell-path.js'
import { InvalidRedirectError } from '../errors.js'
import type { Redirect } from '../options.js'
import { encodeChar, encodeUrl } from '../patterns/percent-encoding.js'
import type { DeclaredRoute } from '../route-table.js'

type PathParams = Readonly<Record<string, string>>

/** Splits a URL into its scheme and host, its path, and its query and fragment. */
const URL_PARTS = /^((?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*)?([^?#]*)(.*)$/is
const HAS_SCHEME = /^[a-z][a-z\d+.-]*:\/\//i

const encodeStrictly = (value: string): string => value.replace(/[^\w.~-]/gu, encodeChar)

export function redirectHandler(
  route: DeclaredRoute,
  { target, status }: Redirect,
  prefix: string,
): (request: FastifyRequest, reply: FastifyReply) => Promise<FastifyReply> {
  const pathParams = route.variants.flat(2).filter((part) => part.kind === 'param')
  const known = new Set([...route.params, ...Object.keys(route.defaults)])

  function interpolate(
    text: string,
    params: PathParams,
    encode: (value: string, name: string) => string,
  ): string {
    return text.replace(/%\{(\w+)\}|:(\w+)/g, (whole, braced?: string, bare = '') => {
      const name = braced ?? bare
      return known.has(name) ? encode(Object.hasOwn(params, name) ? `${params[name]}` : '', name) : whole
    })
  }

  function encodeInPath(value: string, name: string): string {
    const param = pathParams.find((part) => part.name === name)
    return param ? encodeParam(param, value, NATURAL) : encodeStrictly(value)
  }

  /** Whatever the path starts with, the result has one slash in front, and so cannot name another host. */
  function onThisSite(path: string, isRelative: boolean, params: PathParams): string {
    const base = isRelative ? interpolate(prefix, params, encodeInPath) : ''
    return `${base}/${path}`.replace(/^\/+/, '/')
  }

  function fillTemplate(template: string, params: PathParams): string {
    const [, origin, path = '', rest = ''] = URL_PARTS.exec(template) ?? []
    const filled = interpolate(path, params, encodeInPath) + interpolate(rest, params, encodeStrictly)
    if (origin) return interpolate(origin, params, encodeStrictly) + filled
    return onThisSite(filled, !path.startsWith('/'), params)
  }

  async function locate(request: FastifyRequest): Promise<string> {
    const params = request.params as PathParams
    if (typeof target === 'string') return fillTemplate(target, params)
    const location: unknown = await target(params, request)
    if (typeof location !== 'string') throw new InvalidRedirectError(route.path, typeof location)
    return HAS_SCHEME.test(location) ? location : onThisSite(location, !location.startsWith('/'), params)
  }

  return async (request, reply) => reply.redirect(encodeUrl(await locate(request)), status)
}
