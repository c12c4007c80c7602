import createError from '@fastify/error'

export const NoRecordError = createError<[component: string]>(
  'FST_MAGIC_NO_RECORD',
  '%s shows a field of a record, but its subject is none. Assign r.resource in the controller, or pass a record as of=.',
)
