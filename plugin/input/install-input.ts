import type { FastifyInstance, FastifyRequest } from 'fastify'
import { InputTooLargeError } from './errors.js'
import type { Limits } from './limits.js'
import { multipartPairs } from './multipart-pairs.js'
import { nest } from './nest.js'
import { nestJson } from './nest-json.js'
import { nestQuery } from './nest-query.js'
import { registerFormbody } from './register-formbody.js'

const urlencoded = 'application/x-www-form-urlencoded'
const multipart = 'multipart/form-data'

/** Gives the routes of an encapsulated scope nested values in `request.body` and `request.query`. */
export function installInput(scope: FastifyInstance, limits: Limits): void {
  // A scope has its own copy of the parsers, so the app's routes keep theirs.
  scope.removeContentTypeParser([urlencoded, multipart])

  scope.addContentTypeParser(
    multipart,
    { parseAs: 'buffer', bodyLimit: limits.uploadSize },
    async (request: FastifyRequest, body: Buffer) => {
      const contentType = request.headers['content-type'] ?? multipart
      return nest(await multipartPairs(body, contentType, limits, request.routeOptions.bodyLimit), limits)
    },
  )
  registerFormbody(scope, limits)

  scope.addHook('onRequest', (request, _reply, done) => {
    if (request.url.includes('?')) request.query = nestQuery(request, limits)
    done()
  })

  // A hook and not a parser, because the app may have a JSON parser of its own.
  scope.addHook('preValidation', (request, _reply, done) => {
    if (isJson(request)) request.body = nestJson(request.body, limits)
    done()
  })

  // Fastify's own message does not say which limit it was.
  scope.addHook('onError', (request, _reply, error, done) => {
    if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE') error.message = bodyTooLarge(request, limits).message
    done()
  })
}

function hasType({ headers }: FastifyRequest, type: string): boolean {
  return headers['content-type']?.toLowerCase().startsWith(type) ?? false
}

function isJson(request: FastifyRequest): boolean {
  return request.body !== undefined && hasType(request, 'application/json') && !Buffer.isBuffer(request.body)
}

function bodyTooLarge(request: FastifyRequest, { uploadSize }: Limits): Error {
  const isRoutesOwn = request.routeOptions.bodyLimit !== request.server.initialConfig.bodyLimit
  return hasType(request, multipart) && !isRoutesOwn
    ? new InputTooLargeError('The upload', uploadSize, 'the option limits.uploadSize')
    : new InputTooLargeError('The body', request.routeOptions.bodyLimit, "Fastify's option bodyLimit")
}
