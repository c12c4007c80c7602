import createError from '@fastify/error'

export const UnknownFormTypeError = createError(
  'FST_MAGIC_UNKNOWN_FORM_TYPE',
  'There is no form type "%s". Write one of %s, or add it to the option formTypes.%s',
)

export const FormChildrenError = createError(
  'FST_MAGIC_FORM_CHILDREN',
  'The child of %s must be a function that gets the builder. Write {(f) => <f.Input name="..." />}.',
)

export const InvalidFieldError = createError<[name: string, resource: string, problem: string]>(
  'FST_MAGIC_INVALID_FIELD',
  'The field %s in a form of %s %s',
)
