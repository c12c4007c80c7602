import createError from '@fastify/error'

export const UnknownOptionError = createError('FST_MAGIC_UNKNOWN_OPTION', 'There is no option "%s" in %s.%s')

export const InvalidOptionError = createError<
  [option: string, expected: string, origin: string, given: string, advice: string]
>('FST_MAGIC_INVALID_OPTION', 'The option %s must be %s, but in %s it is %s.%s')

export const AlreadyRegisteredError = createError(
  'FST_MAGIC_ALREADY_REGISTERED',
  'request.r exists already, so magic-resource seems to be registered twice. Register it once, or each time inside a plugin of its own.',
)
