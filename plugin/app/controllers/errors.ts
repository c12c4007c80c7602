import createError from '@fastify/error'

export const InvalidControllerError = createError(
  'FST_MAGIC_INVALID_CONTROLLER',
  'The controller %s is wrong: %s',
)
