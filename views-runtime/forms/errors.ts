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

export const NotSortableError = createError(
  'FST_MAGIC_NOT_SORTABLE',
  '<R.SortLink field="%s"> names a field that is not searchable. Write one of %s, or add it to searchable.%s',
)

export const NoSearchError = createError(
  'FST_MAGIC_NO_SEARCH',
  "%s needs %s. Pass what parseSearch() or a model's search() gave, as a local of the page.",
)
