import createError from '@fastify/error'

export const ForbiddenError = createError('FST_MAGIC_FORBIDDEN', 'This user may not use %s.', 403)

export const UnqueryableRule = createError<[resource: string, fault: string]>(
  'FST_MAGIC_UNQUERYABLE_RULE',
  'A rule of the ability for "%s" cannot become a query: %s',
)

export const UnrelatedParent = createError<[path: string, child: string, parent: string, param: string]>(
  'FST_MAGIC_UNRELATED_PARENT',
  'The route %s nests "%s" in "%s", but nothing ties the two together. Declare a belongsTo, add the column "%s", or give resourceController a findParent and a scope.',
)
