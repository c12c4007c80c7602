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

export const MisnamedRule = createError<[word: string, advice: string]>(
  'FST_MAGIC_MISNAMED_RULE',
  'A "cannot" of the ability names "%s", which is no resource, context, action or field, and so would forbid nothing.%s',
)

export const HiddenRecordError = createError<[model: string]>(
  'FST_MAGIC_HIDDEN_RECORD',
  'The answer holds a record of "%s" that this user may not see. Narrow the query with "where: await r.visibleRows(Model)", or show it on purpose with r.reveal(records).',
)

export const NoAbilityError = createError(
  'FST_MAGIC_NO_ABILITY',
  'r.authorize() has no ability to ask. Set the option authorize, or remove the call.',
)
