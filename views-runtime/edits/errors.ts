import createError from '@fastify/error'

export const UnreadableSchemaError = createError<[reason: string]>(
  'FST_MAGIC_UNREADABLE_SCHEMA',
  'Nothing was saved, because the schema lets values through that it does not list. %s',
)

export const MissingRecordError = createError(
  'FST_MAGIC_MISSING_RECORD',
  'parseForm got the form of a saved record, but not the record, so a save could undo the changes of another editor. Write parseForm(schema, input, { record }), and save its "edits".',
)
