import createError from '@fastify/error'

export const UsageError = createError('FST_MAGIC_USAGE', '%s')

export const NoAppError = createError(
  'FST_MAGIC_NO_APP',
  'There is no app in %s: it has neither config/routes.ts nor config/magic-resource.ts. Change to the app\'s folder, or run "npx magic-resource install".',
)

export const InvalidProjectError = createError('FST_MAGIC_INVALID_PROJECT', '%s')

export const FilesExistError = createError(
  'FST_MAGIC_FILES_EXIST',
  'Nothing was written, because these files exist: %s. %s',
)

export const NoSuchTextError = createError('FST_MAGIC_NO_SUCH_TEXT', '%s')

/** A message that may repeat a database's URL, fit to be shown. */
export function withoutPasswords(message: string): string {
  return message.replace(/(:\/+[^:/@\s]*):.*@/g, '$1:***@').replace(/(password=)[^&\s]*/gi, '$1***')
}
