import createError from '@fastify/error'

export const InvalidTextError = createError(
  'FST_MAGIC_INVALID_TEXT',
  'The text %s is %s. Write a string, or a map of further keys.',
)
