import createError from '@fastify/error'

export const TooManyFieldsError = createError<[limit: number]>(
  'FST_MAGIC_TOO_MANY_FIELDS',
  'The request has more than %d fields. Send fewer, or raise the option limits.fields.',
  413,
)

export const TooManyFilesError = createError<[limit: number]>(
  'FST_MAGIC_TOO_MANY_FILES',
  'The request has more than %d files. Send fewer, or raise the option limits.files.',
  413,
)

export const TemporaryFileError = createError<[reason: string, options: { cause: unknown }]>(
  'FST_MAGIC_TEMPORARY_FILE',
  'An upload cannot be written to the temporary folder: %s',
)

export const InputTooDeepError = createError<[limit: number]>(
  'FST_MAGIC_INPUT_TOO_DEEP',
  'The request nests values more than %d levels deep. Nest less, or raise the option limits.depth.',
  400,
)

export const InputTooLargeError = createError<[what: string, limit: number, option: string]>(
  'FST_MAGIC_INPUT_TOO_LARGE',
  '%s is larger than %d bytes. Send less, or raise %s.',
  413,
)

export const FieldNameError = createError<[name: string, problem: string]>(
  'FST_MAGIC_FIELD_NAME',
  'The field "%s" %s.',
  400,
)

export const MalformedInputError = createError<[problem: string]>(
  'FST_MAGIC_MALFORMED_INPUT',
  'The request cannot be read: %s.',
  400,
)

export function notUtf8(): Error {
  return new MalformedInputError('its body is not UTF-8. Encode names and values as UTF-8')
}
