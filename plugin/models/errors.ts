import createError from '@fastify/error'

export const InvalidModel = createError<[model: string, fault: string]>(
  'FST_MAGIC_INVALID_MODEL',
  'The model "%s" is not valid: %s',
)

export const InvalidQuery = createError<[model: string, fault: string]>(
  'FST_MAGIC_INVALID_QUERY',
  'A query of the model "%s" is not valid: %s',
)

export const NoAggregates = createError<[model: string]>(
  'FST_MAGIC_NO_AGGREGATES',
  'The store of "%s" has no method aggregate(query), which totals and figures need. Add it as docs/stores.md describes. A store that wraps another must pass it on itself.',
)

export const AssociationNotLoaded = createError<[association: string, model: string, association: string]>(
  'FST_MAGIC_ASSOCIATION_NOT_LOADED',
  `The association "%s" of a record of "%s" was read but not loaded. Only views and serialize load what they read. Add include: ['%s'] to the query or to the options of resourceController.`,
)

export const RecordNotFound = createError<[model: string]>(
  'FST_MAGIC_RECORD_NOT_FOUND',
  'There is no such record of "%s".',
  404,
)

export const RecordInvalid = createError<[model: string, errors: string]>(
  'FST_MAGIC_RECORD_INVALID',
  'A record of "%s" was not saved: %s. Use save() to get these errors without an exception.',
  422,
)

export const RecordInUse = createError<[model: string, options: { cause: unknown }]>(
  'FST_MAGIC_RECORD_IN_USE',
  'A record of "%s" was not deleted, because others refer to it. Delete those first, or declare their foreign key with "on delete cascade".',
  409,
)

export const ReadOnlyModel = createError<[model: string]>(
  'FST_MAGIC_READ_ONLY',
  'The records of "%s" can only be read: the model is readOnly, has no key, or stands on a view.',
  403,
)

export const AmbiguousKey = createError<[model: string, count: number, key: string]>(
  'FST_MAGIC_AMBIGUOUS_KEY',
  'A write for one record of "%s" matched %s rows, and was undone. Its key (%s) does not tell them apart: give primaryKey all the columns that do.',
  409,
)

export const TooManyRows = createError<[association: string, model: string, limit: number, advice: string]>(
  'FST_MAGIC_TOO_MANY_ROWS',
  'The association "%s" of "%s" has more than %s rows here. %s',
)

export const EndlessPreloading = createError<[rounds: number, what: string]>(
  'FST_MAGIC_ENDLESS_PRELOADING',
  'After %s loads, a view still reads something new: %s. Pass the records as locals, or load them with include.',
)

export const NoPreloading = createError(
  'FST_MAGIC_NO_PRELOADING',
  '<R.Stat> and <R.Chart> load their figures while a page renders, which the option autoPreload: false forbids.',
)

export const UnfilledColumn = createError<[column: string, model: string, options: { cause: unknown }]>(
  'FST_MAGIC_UNFILLED_COLUMN',
  'The column "%s" of "%s" needs a value, and the schema does not list it. Add it to the schema, set it in beforeSave or in the controller\'s assign step, or give it a default.',
)

export const EndlessHooks = createError<[model: string, depth: number]>(
  'FST_MAGIC_ENDLESS_HOOKS',
  'The hooks of "%s" keep setting each other off, %s deep. Let a hook write only where its "changes" call for it.',
)
