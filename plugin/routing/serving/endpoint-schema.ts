import type { FastifyInstance, FastifyReply, FastifyRequest, FastifySchemaValidationError } from 'fastify'
import type { Endpoint } from './endpoint.js'

type RequestPart = 'params' | 'body' | 'querystring' | 'headers'
type Schema = Readonly<Record<string, unknown>>
type Problems = Error | FastifySchemaValidationError[]
type Validator = ((value: unknown) => unknown) & { errors?: FastifySchemaValidationError[] | null }

const PROPERTIES = { params: 'params', body: 'body', querystring: 'query', headers: 'headers' } as const

/** Fastify knows one schema for a URL, so those of the endpoints behind it are applied here, with its compilers. */
interface SchemaRules {
  validate(request: FastifyRequest): Promise<void>
  chooseSerializer(reply: FastifyReply): void
}

const mediaTypeOf = (header: unknown): string =>
  String(header)
    .replace(/\s*;.*/s, '')
    .toLowerCase()

/** A schema may be one for each media type, or come from a builder such as fluent-json-schema. */
function schemaFor(given: unknown, type: string): Schema | undefined {
  const content = (given as Schema | undefined)?.content as Record<string, Schema> | undefined
  const schema = content ? (content[type] ?? content['*/*'])?.schema : given
  return schema as Schema | undefined
}

function withLowerCaseNames(schema: Schema): Schema {
  if (Object.getPrototypeOf(schema) !== Object.prototype) return schema
  const { properties = {}, required = [] } = schema as { properties?: Schema; required?: string[] }
  return {
    ...schema,
    properties: Object.fromEntries(
      Object.entries(properties).map(([name, each]) => [name.toLowerCase(), each]),
    ),
    required: required.map((name) => name.toLowerCase()),
  }
}

async function problemsOf(
  validator: Validator,
  request: FastifyRequest,
  part: RequestPart,
): Promise<Problems | undefined> {
  const result = validator(request[PROPERTIES[part]] ?? null)
  if (result instanceof Promise) {
    return result.then(
      (valid) => (valid === false ? (validator.errors ?? []) : undefined),
      (error: Error) => error,
    )
  }
  if (result === false) return validator.errors ?? []
  const outcome: { error?: Problems; value?: unknown } = Object(result)
  if (!outcome.error && 'value' in outcome) Reflect.set(request, PROPERTIES[part], outcome.value)
  return outcome.error
}

function describeProblems(problems: FastifySchemaValidationError[], part: string): Error {
  return new Error(
    problems.map(({ instancePath = '', message }) => `${part}${instancePath} ${message}`).join(', '),
  )
}

export function schemaRules(scope: FastifyInstance, endpoint: Endpoint): SchemaRules {
  const { url, schemaErrorFormatter = describeProblems } = endpoint
  const method = String(endpoint.method)
  const schemas = (endpoint.schema ?? {}) as Schema
  const compiled = new Map<string, Map<Schema, unknown>>()

  function once<Result>(purpose: string, schema: Schema, compile: (schema: Schema) => Result): Result {
    const known = compiled.get(purpose) ?? new Map<Schema, unknown>()
    compiled.set(purpose, known)
    if (!known.has(schema)) known.set(schema, compile(schema.valueOf() as Schema))
    return known.get(schema) as Result
  }

  function validatorOf(httpPart: RequestPart, request: FastifyRequest): Validator | undefined {
    const given = schemas[httpPart] ?? schemas[PROPERTIES[httpPart]]
    const found = schemaFor(given, mediaTypeOf(request.headers['content-type']))
    if (found === undefined) return undefined
    const compile =
      endpoint.validatorCompiler ?? (scope.validatorCompiler as NonNullable<Endpoint['validatorCompiler']>)
    return once(httpPart, found, (schema) =>
      compile({
        schema: httpPart === 'headers' ? withLowerCaseNames(schema) : schema,
        method,
        url,
        httpPart,
      }),
    )
  }

  return {
    async validate(request) {
      for (const part of Object.keys(PROPERTIES) as RequestPart[]) {
        const validator = validatorOf(part, request)
        const problems = validator && (await problemsOf(validator, request, part))
        if (!problems) continue
        const error = Array.isArray(problems)
          ? Object.assign(schemaErrorFormatter(problems, part), { validation: problems })
          : problems
        Object.assign(error, {
          statusCode: 400,
          code: 'FST_ERR_VALIDATION',
          validationContext: part,
          ...error,
        })
        if (!endpoint.attachValidation) throw error
        request.validationError = error as FastifyRequest['validationError']
        return
      }
    },

    chooseSerializer(reply) {
      const responses = (schemas.response ?? {}) as Schema
      const httpStatus = String(reply.statusCode)
      const given = [httpStatus, `${httpStatus[0]}xx`, `${httpStatus[0]}XX`, 'default'].map(
        (key) => responses[key],
      )
      const found = schemaFor(given.find(Boolean), mediaTypeOf(reply.getHeader('content-type')))
      if (found === undefined) return
      const compile =
        endpoint.serializerCompiler ??
        (scope.serializerCompiler as NonNullable<Endpoint['serializerCompiler']>)
      const serialize = once('response', found, (schema) => compile({ schema, method, url, httpStatus }))
      reply.serializer((payload) => {
        // An error may follow, whose answer is not of this schema.
        reply.serializer(null as never)
        return serialize(payload)
      })
    },
  }
}
