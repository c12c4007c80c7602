import createError from '@fastify/error'

export const UnreadableSchemaError = createError<[reason: string]>(
  'FST_MAGIC_UNREADABLE_SCHEMA',
  'Nothing was saved, because the schema lets values through that it does not list. %s',
)
