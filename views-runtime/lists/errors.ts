import createError from '@fastify/error'

export const NotSortableError = createError(
  'FST_MAGIC_NOT_SORTABLE',
  '<R.SortLink field="%s"> names a field that is not searchable. Write one of %s, or add it to searchable.%s',
)

export const NoSearchError = createError(
  'FST_MAGIC_NO_SEARCH',
  "%s needs %s. Pass what parseSearch() or a model's search() gave, as a local of the page.",
)
