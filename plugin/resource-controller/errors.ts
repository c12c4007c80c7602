import createError from '@fastify/error'

export const InvalidResourceController = createError<[model: string, fault: string]>(
  'FST_MAGIC_INVALID_RESOURCE_CONTROLLER',
  'resourceController(%s) is wrong: %s',
)

export const UnrelatedParent = createError<[path: string, child: string, parent: string, param: string]>(
  'FST_MAGIC_UNRELATED_PARENT',
  'The route %s nests "%s" in "%s", but nothing ties the two together. Declare a belongsTo, add the column "%s", or give resourceController a findParent and a scope.',
)

export const UnknownSingular = createError<[path: string, model: string]>(
  'FST_MAGIC_UNKNOWN_SINGULAR',
  'The route %s has no id, so nothing says which record of "%s" it means. Give resourceController a find or a scope.',
)
