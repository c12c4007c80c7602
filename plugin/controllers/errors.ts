import createError from '@fastify/error'

export const MissingActionError = createError<
  [route: string, target: string, action: string, controller: string, page: string, advice: string]
>(
  'FST_MAGIC_MISSING_ACTION',
  'The route %s leads to %s, which has neither an action nor a page. Add the action %s to app/controllers/%s_controller.ts, create app/views/%s.tsx, or leave the route out with only or except.%s',
)

export const InvalidResourceError = createError<
  [member: string, expected: string, given: string, advice: string]
>('FST_MAGIC_INVALID_RESOURCE', '%s takes %s, but was given %s.%s')

export const ForeignRecordError = createError(
  'FST_MAGIC_FOREIGN_RECORD',
  'The controller of %s assigns a record of %s to %s. Pass it as a local and render it with of=, give its class a static resourceName, or set assertResourceNameInController to false.',
)

export const NotFoundError = createError('FST_MAGIC_NOT_FOUND', '%s', 404)

export const MissingActionValue = createError<[path: string, action: string, action: string, action: string]>(
  'FST_MAGIC_MISSING_ACTION',
  "The route %s comes from action('%s'), but its resource controller has no such action. Add actions: { %s: { run } }; restore and purge need a model with softDelete. For a function of your own, write post('%s', { on: 'member' }).",
)
