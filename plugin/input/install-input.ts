import { isUtf8 } from 'node:buffer'
import type { Readable } from 'node:stream'
import formbody from '@fastify/formbody'
import type { FastifyBodyParser, FastifyError, FastifyInstance, FastifyRequest } from 'fastify'
import { InputTooLargeError, notUtf8 } from './errors.js'
import { ownHook } from './hook-changes.js'
import { checkSize, hasContentType, type InputLimits, limitedChunks } from './limits.js'
import { multipartPairs } from './multipart-pairs.js'
import { nest, nestJson, nestQuery, urlencodedPairs } from './nest.js'
import { keepSweeping, TemporaryFiles } from './temporary-files.js'

const urlencoded = 'application/x-www-form-urlencoded'
const multipart = 'multipart/form-data'

/** A form's text may come after a file that is too large. To get to it, so many times `uploadSize` are read and thrown away. */
const discardFactor = 20

/** Gives the routes of an encapsulated scope nested values in `request.body` and `request.query`. */
export function installInput(
  scope: FastifyInstance,
  limits: InputLimits,
  onAnswered: (request: FastifyRequest, listener: () => void) => void,
  showsForm: (request: FastifyRequest) => boolean,
): void {
  // A scope has its own copy of the parsers, so the app's routes keep theirs.
  scope.removeContentTypeParser([urlencoded, multipart])

  scope.addContentTypeParser(multipart, async (request: FastifyRequest, payload: Readable) => {
    const files = new TemporaryFiles()
    onAnswered(request, () => void files.remove())
    const keepsRest = showsForm(request) && !hasOwnLimit(request)
    const uploadSize = limits.uploadSize * (keepsRest ? discardFactor : 1)
    const reading = {
      contentType: request.headers['content-type'] ?? multipart,
      limits,
      textLimit: request.routeOptions.bodyLimit,
      files,
      keepsRest,
    }
    return nest(await multipartPairs(withinLimit(request, payload, uploadSize), reading), limits)
  })
  registerFormbody(scope, limits)
  scope.addHook('onClose', keepSweeping())

  scope.addHook(
    'onRequest',
    ownHook((request, _reply, done) => {
      if (request.url.includes('?')) request.query = nestQuery(request, limits)
      done()
    }),
  )

  // A hook and not a parser, because the app may have a JSON parser of its own.
  scope.addHook(
    'preValidation',
    ownHook((request, _reply, done) => {
      if (isJson(request)) request.body = nestJson(request.body, limits)
      done()
    }),
  )

  // Fastify's own message does not say which limit it was.
  scope.addHook('onError', (request, _reply, error, done) => {
    if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE') error.message = bodyTooLarge(request, limits).message
    done()
  })
}

async function* withinLimit(
  request: FastifyRequest,
  payload: Readable,
  uploadSize: number,
): AsyncGenerator<Buffer> {
  const limit = hasOwnLimit(request) ? request.routeOptions.bodyLimit : uploadSize
  checkSize(Number(request.headers['content-length']), limit)
  try {
    yield* limitedChunks(payload, limit)
  } catch (error) {
    throw Object.assign(error as Error, { statusCode: (error as FastifyError).statusCode ?? 400 })
  }
}

function hasOwnLimit({ routeOptions, server }: FastifyRequest): boolean {
  return routeOptions.bodyLimit !== server.initialConfig.bodyLimit
}

function isJson(request: FastifyRequest): boolean {
  return (
    request.body !== undefined &&
    hasContentType(request, 'application/json') &&
    !Buffer.isBuffer(request.body)
  )
}

function bodyTooLarge(request: FastifyRequest, { uploadSize }: InputLimits): Error {
  return hasContentType(request, multipart) && !hasOwnLimit(request)
    ? new InputTooLargeError('The upload', uploadSize, 'the option limits.uploadSize')
    : new InputTooLargeError('The body', request.routeOptions.bodyLimit, "Fastify's option bodyLimit")
}

/**
 * Lets `@fastify/formbody` parse a scope's urlencoded bodies into nested values.
 *
 * It hands its `parser` a string in which broken bytes have already become U+FFFD, so the check goes around the
 * handler that it adds. A `preParsing` hook would not do: it may run before the app's own has decompressed the body.
 */
function registerFormbody(scope: FastifyInstance, limits: InputLimits): void {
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
