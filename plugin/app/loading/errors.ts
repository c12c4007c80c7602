import createError from '@fastify/error'

export const MissingFolderError = createError(
  'FST_MAGIC_MISSING_FOLDER',
  'The option %s names the folder %s, which does not exist. Correct the path, or leave the option out.',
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
