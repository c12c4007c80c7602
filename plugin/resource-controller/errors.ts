import createError from '@fastify/error'

export const InvalidResourceController = createError<[model: string, fault: string]>(
  'FST_MAGIC_INVALID_RESOURCE_CONTROLLER',
  'resourceController(%s) is wrong: %s',
)

export const UnknownSingular = createError<[path: string, model: string]>(
  'FST_MAGIC_UNKNOWN_SINGULAR',
  'The route %s has no id, so nothing says which record of "%s" it means. Give resourceController a find or a scope.',
)

export const MethodNotAllowed = createError<[action: string]>(
  'FST_MAGIC_METHOD_NOT_ALLOWED',
  'The action "%s" runs only with POST.',
  405,
)

export const MissingImportPackages = createError<[]>(
  'FST_MAGIC_MISSING_IMPORT_PACKAGES',
  'The option import needs three packages. Run "npm install chardet papaparse read-excel-file".',
)
