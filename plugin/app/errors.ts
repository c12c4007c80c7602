import createError from '@fastify/error'

export const UnknownOptionError = createError('FST_MAGIC_UNKNOWN_OPTION', 'There is no option "%s" in %s.%s')

export const InvalidOptionError = createError<
  [option: string, expected: string, origin: string, given: string, advice: string]
>('FST_MAGIC_INVALID_OPTION', 'The option %s must be %s, but in %s it is %s.%s')

export const AlreadyRegisteredError = createError(
  'FST_MAGIC_ALREADY_REGISTERED',
  'request.r exists already, so magic-resource seems to be registered twice. Register it once, or each time inside a plugin of its own.',
)

export const InvalidControllerError = createError(
  'FST_MAGIC_INVALID_CONTROLLER',
  'The controller %s is wrong: %s',
)

export const MissingFolderError = createError(
  'FST_MAGIC_MISSING_FOLDER',
  'The option %s names the folder %s, which does not exist. Correct the path, or leave the option out.',
)

export const MissingIconsError = createError(
  'FST_MAGIC_MISSING_ICONS',
  'The menu names the icon "%s", and icons come from a package of their own. Run: npm install lucide-static',
)

export const UnloadableFileError = createError(
  'FST_MAGIC_UNLOADABLE_FILE',
  'Node cannot load %s. Start the app with a TypeScript loader (tsx server.ts), or compile it and start the result (node dist/server.js).',
)

export const MissingExportError = createError(
  'FST_MAGIC_MISSING_EXPORT',
  '%s has no default export. Write: export default %s',
)

export const InvalidLocaleFileError = createError('FST_MAGIC_INVALID_LOCALE_FILE', '%s:%d: %s')

export const DuplicateViewError = createError(
  'FST_MAGIC_DUPLICATE_VIEW',
  'Both %s and %s are the view %s. Remove one of them.',
)

export const InvalidFieldTypeError = createError<[field: string, model: string, reason: string]>(
  'FST_MAGIC_INVALID_FIELD_TYPE',
  'The field "%s" of the model "%s" cannot have its type. %s',
)
