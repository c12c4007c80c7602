import { isUtf8 } from 'node:buffer'
import formbody from '@fastify/formbody'
import type { FastifyBodyParser, FastifyInstance } from 'fastify'
import { notUtf8 } from './errors.js'
import type { Limits } from './limits.js'
import { nest } from './nest.js'
import { urlencodedPairs } from './urlencoded-pairs.js'

/**
 * Lets `@fastify/formbody` parse a scope's urlencoded bodies into nested values.
 *
 * It hands its `parser` a string in which broken bytes have already become U+FFFD, so the check goes around the
 * handler that it adds. A `preParsing` hook would not do: it may run before the app's own has decompressed the body.
 */
export function registerFormbody(scope: FastifyInstance, limits: Limits): void {
  const { addContentTypeParser } = scope
  const add = addContentTypeParser.bind(scope)
  Object.assign(scope, {
    addContentTypeParser: (type: string, options: { parseAs: 'buffer' }, parse: FastifyBodyParser<Buffer>) =>
      add<Buffer>(type, options, (request, body, done) =>
        isUtf8(body) ? parse(request, body, done) : done(notUtf8()),
      ),
  })
  scope.register(formbody, { parser: (text) => nest(urlencodedPairs(text), limits) }).after((error) => {
    Object.assign(scope, { addContentTypeParser })
    if (error) throw error
  })
}
