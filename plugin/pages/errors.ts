import createError from '@fastify/error'

export const NotAcceptableError = createError(
  'FST_MAGIC_NOT_ACCEPTABLE',
  'This action serves HTML, not %s. Ask for HTML, or let the action return a value for that format.',
  406,
)

export const NoTemplateEngineError = createError(
  'FST_MAGIC_NO_TEMPLATE_ENGINE',
  '%s is a classic template, but there is no engine for it. Set the option templates: { engine: { ... } }, or register @fastify/view.',
)
